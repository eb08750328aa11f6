#include "sim/bench/lockstep/judge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sim/bench/lockstep/difference.hpp"

namespace gammatwin {
namespace {

// When SDA may move, counted from the fall of SCL (BUS-4).
constexpr Duration earliest_move{300};
constexpr Duration latest_move{900};
// How long a write, and a load from MTP, may take to reach the outputs (BUS-6).
constexpr Duration write_delay{1'000};
constexpr Duration load_delay{3'000};

constexpr Duration fault_delay{1'000};

const char* pull_text(bool pulled) { return pulled ? "pulls SDA low" : "releases SDA"; }

}  // namespace

Judge::Judge(const Model& model, const ChipState& seen, Visibility visibility)
    : predictions_(model), visibility_(visibility), seen_(seen) {}

void Judge::expect_input(Time time, const Environment& environment) {
  predictions_.expect_input(time, environment);
}

void Judge::fail(Time time, std::string message) {
  if (mode_ == Mode::judging && !mismatch_) mismatch_ = {time, std::move(message)};
}

Time Judge::settled_at() const {
  return std::max(
      {write_shown_, load_shown_, predictions_.timers_shown(), predictions_.inputs_shown()});
}

void Judge::check_later(Time time) { check_at_ = std::max(time, settled_at()) + Duration{1}; }

[[gnu::noinline]] void Judge::catch_up(Time time) {
  while (true) {
    // Either answer is right near a timer or an input, so the check is put off until after it.
    if (check_at_ >= predictions_.first_fork()) check_at_ = never;
    if (check_at_ <= time) {
      const Time checked = std::exchange(check_at_, never);
      check_state(checked);
      if (checked > std::max(scl_fell_at_ + latest_move, fault_shown_)) check_sda(checked, -1);
    }
    if (predictions_.first_fork() > time) return;
    const Time next = std::min(time, predictions_.first_due());
    predictions_.reach(next);
    check_later(next);
    if (next == time) return;
  }
}

void Judge::check_state(Time time) {
  if (visibility_ == Visibility::pins_only || mode_ != Mode::judging) return;
  if (!predictions_.keep(
          [&](const Target& target) { return same_state(seen_, target.model().state()); })) {
    const Model& model = predictions_.first().model();
    fail(time, describe_difference(model.config().part, seen_, model.state()));
  }
}

void Judge::check_sda(Time time, int clocks) {
  if (mode_ != Mode::judging) return;
  if (predictions_.keep([&](const Target& target) { return target.pulls_sda() == seen_pull_; }))
    return;
  fail_on_sda(time, clocks);
}

[[gnu::noinline]] void Judge::fail_on_sda(Time time, int clocks) {
  if (clocks == 9) {
    fail(time, seen_pull_ ? "ninth clock: the RTL acknowledges, the model does not"
                          : "ninth clock: the model acknowledges, the RTL does not");
    return;
  }
  const std::optional<std::uint8_t> byte = predictions_.first().model().sending();
  fail(time,
       fmt::format("{}the RTL {}, the model {}{}",
                   clocks > 0 ? fmt::format("bit {}: ", 8 - clocks) : "", pull_text(seen_pull_),
                   pull_text(!seen_pull_), byte ? fmt::format(" to send 0x{:02x}", *byte) : ""));
}

void Judge::clock_rose(Time time, int clocks) {
  scl_high_ = true;
  check_sda(time, clocks);
  if (mode_ == Mode::awaiting_clock) mode_ = Mode::awaiting_stop;
}

void Judge::clock_fell(Time time, int clocks) {
  scl_high_ = false;
  sda_has_moved_ = false;
  scl_fell_at_ = time;
  predictions_.apply([&](Target& target) { target.clock_fell(clocks); });
}

[[gnu::noinline]] void Judge::on_bus(const BusEvent& event) {
  if (event.kind == BusEvent::Kind::stop && mode_ != Mode::judging) {
    ++unjudged_.transfers;
    if (mode_ == Mode::awaiting_stop) mode_ = Mode::awaiting_start;
  }
  if (event.kind == BusEvent::Kind::start && mode_ == Mode::awaiting_start)
    try_to_resume(event.time);

  const bool takes_effect = event.kind == BusEvent::Kind::ack;
  predictions_.apply([&](Target& target) {
    target.on_bus(event);
    if (takes_effect && target.model().loaded_from_mtp()) load_shown_ = event.time + load_delay;
  });
  predictions_.replan();
  if (takes_effect) {
    write_shown_ = event.time + write_delay;
    output_steps_ = 0;
    check_later(event.time);
  }
}

[[gnu::noinline]] void Judge::inject(Time time, Fault fault) {
  predictions_.apply([&](Target& target) { target.inject(time, fault); });
  predictions_.replan();
  fault_shown_ = time + fault_delay;
  check_later(fault_shown_);
}

[[gnu::noinline]] void Judge::sda_moved(Time time, bool pulled) {
  seen_pull_ = pulled;
  if (time <= std::max(fault_shown_, predictions_.inputs_shown())) return;
  const Duration delay = time - scl_fell_at_;
  if (scl_high_) {
    fail(time, fmt::format("the RTL {} while SCL is high (BUS-4)", pull_text(pulled)));
  } else if (delay < earliest_move || delay > latest_move) {
    fail(time, fmt::format("the RTL {} {} ns after SCL fell; the model allows 300 to 900 (BUS-4)",
                           pull_text(pulled), delay.count()));
  } else if (std::exchange(sda_has_moved_, true)) {
    fail(time, "the RTL moves SDA twice in one bit; the model moves it once at most");
  }
}

[[gnu::noinline]] void Judge::state_changed(Time time, const ChipState& state) {
  const bool outputs_moved = state.dacs != seen_.dacs || state.outputs_on != seen_.outputs_on;
  seen_ = state;
  if (time >= predictions_.first_fork()) return;  // `catch_up` checks it once the fork is over
  if (time > settled_at()) return check_state(time);
  const bool plain_write =
      time > std::max({load_shown_, predictions_.timers_shown(), predictions_.inputs_shown()});
  if (plain_write && outputs_moved && ++output_steps_ > 1) {
    fail(time, "the RTL's outputs move in several steps; the model's move in one instant");
  }
}

void Judge::suspend(Time time) {
  mode_ = Mode::awaiting_clock;
  unjudged_.goes_on = true;
  unjudged_.first = std::min(unjudged_.first, std::max(time, Time{0}));
}

// The device may have read other bytes than the monitor did, so the model takes over its contents.
void Judge::try_to_resume(Time time) {
  const bool device_idle = seen_.phase == Phase::ready && !seen_pull_;
  const bool model_powered = predictions_.first().model().state().holds_codes();
  const bool model_silent = !predictions_.first().pulls_sda();
  const bool nothing_pending = time > settled_at() && time < predictions_.first_fork();
  if (!device_idle || !model_powered || !model_silent || !nothing_pending) {
    mode_ = Mode::awaiting_stop;
    return;
  }
  if (visibility_ == Visibility::everything) {
    predictions_.apply([&](Target& target) { target.model().adopt(seen_); });
  }
  mode_ = Mode::judging;
  unjudged_.goes_on = false;
}

}  // namespace gammatwin
