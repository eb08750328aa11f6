#include "sim/bench/lockstep/judge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sim/bench/lockstep/difference.hpp"

namespace gammatwin {
namespace {

// BUS-4
constexpr Duration earliest_move{300};
constexpr Duration latest_move{900};
// BUS-6
constexpr Duration write_delay{1'000};
constexpr Duration load_delay{3'000};

constexpr Duration fault_delay{1'000};

const char* pull_text(bool pulled) { return pulled ? "pulls SDA low" : "releases SDA"; }

}  // namespace

Judge::Judge(const Model& model, const ChipState& seen, Visibility visibility)
    : futures_(model), visibility_(visibility), seen_(seen) {}

void Judge::expect_input(Time time, const Environment& environment) {
  futures_.expect_input(time, environment);
}

void Judge::fail(Time time, std::string message) {
  if (gaze_ == Gaze::judging && !mismatch_) mismatch_ = {time, std::move(message)};
}

Time Judge::settled_at() const {
  return std::max({write_shown_, load_shown_, futures_.timers_shown(), futures_.inputs_shown()});
}

void Judge::check_later(Time time) { check_at_ = std::max(time, settled_at()) + Duration{1}; }

void Judge::catch_up(Time time) {
  while (true) {
    // A check that runs into a timer or an input is made up for when that has settled.
    if (check_at_ >= futures_.first_fork()) check_at_ = never;
    if (check_at_ <= time) {
      const Time checked = std::exchange(check_at_, never);
      check_state(checked);
      if (checked > std::max(fell_ + latest_move, fault_shown_)) check_sda(checked, -1);
    }
    if (futures_.first_fork() > time) return;
    const Time next = std::min(time, futures_.first_due());
    futures_.reach(next);
    check_later(next);
    if (next == time) return;
  }
}

void Judge::check_state(Time time) {
  if (visibility_ == Visibility::pins_only || gaze_ != Gaze::judging) return;
  if (!futures_.keep([&](const Target& it) { return same_state(seen_, it.model().state()); })) {
    const Model& model = futures_.first().model();
    fail(time, describe_difference(model.config().part, seen_, model.state()));
  }
}

void Judge::check_sda(Time time, int clocks) {
  if (gaze_ != Gaze::judging) return;
  if (futures_.keep([&](const Target& it) { return it.pulls_sda() == seen_pull_; })) return;
  if (clocks == 9) {
    fail(time, seen_pull_ ? "ninth clock: the RTL acknowledges, the model does not"
                          : "ninth clock: the model acknowledges, the RTL does not");
    return;
  }
  const std::optional<std::uint8_t> byte = futures_.first().model().sending();
  fail(time,
       fmt::format("{}the RTL {}, the model {}{}",
                   clocks > 0 ? fmt::format("bit {}: ", 8 - clocks) : "", pull_text(seen_pull_),
                   pull_text(!seen_pull_), byte ? fmt::format(" to send 0x{:02x}", *byte) : ""));
}

void Judge::clock_rose(Time time, int clocks) {
  scl_high_ = true;
  check_sda(time, clocks);
  if (gaze_ == Gaze::awaits_clock) gaze_ = Gaze::awaits_stop;
}

void Judge::clock_fell(Time time, int clocks) {
  scl_high_ = false;
  sda_has_moved_ = false;
  fell_ = time;
  futures_.apply([&](Target& it) { it.clock_fell(clocks); });
}

void Judge::hear(const BusEvent& event) {
  if (event.kind == BusEvent::Kind::stop && gaze_ != Gaze::judging) {
    ++unjudged_.transfers;
    if (gaze_ == Gaze::awaits_stop) gaze_ = Gaze::awaits_start;
  }
  if (event.kind == BusEvent::Kind::start && gaze_ == Gaze::awaits_start) look_back(event.time);

  const bool takes_effect = event.kind == BusEvent::Kind::ack;
  futures_.apply([&](Target& it) {
    it.hear(event);
    if (takes_effect && it.model().loaded_from_mtp()) load_shown_ = event.time + load_delay;
  });
  futures_.replan();
  if (takes_effect) {
    write_shown_ = event.time + write_delay;
    output_steps_ = 0;
    check_later(event.time);
  }
}

void Judge::inject(Time time, Fault fault) {
  futures_.apply([&](Target& it) { it.inject(time, fault); });
  futures_.replan();
  fault_shown_ = time + fault_delay;
  check_later(fault_shown_);
}

void Judge::sda_moved(Time time, bool pulled) {
  seen_pull_ = pulled;
  if (time <= std::max(fault_shown_, futures_.inputs_shown())) return;
  const Duration delay = time - fell_;
  if (scl_high_) {
    fail(time, fmt::format("the RTL {} while SCL is high (BUS-4)", pull_text(pulled)));
  } else if (delay < earliest_move || delay > latest_move) {
    fail(time, fmt::format("the RTL {} {} ns after SCL fell; the model allows 300 to 900 (BUS-4)",
                           pull_text(pulled), delay.count()));
  } else if (std::exchange(sda_has_moved_, true)) {
    fail(time, "the RTL moves SDA twice in one bit; the model moves it once at most");
  }
}

void Judge::state_changed(Time time, const ChipState& state) {
  const bool outputs_moved = state.dacs != seen_.dacs || state.outputs_on != seen_.outputs_on;
  seen_ = state;
  if (time >= futures_.first_fork()) return;
  if (time > settled_at()) return check_state(time);
  const bool plain_write =
      time > std::max({load_shown_, futures_.timers_shown(), futures_.inputs_shown()});
  if (plain_write && outputs_moved && ++output_steps_ > 1) {
    fail(time, "the RTL's outputs move in several steps; the model's move in one instant");
  }
}

void Judge::look_away(Time time) {
  gaze_ = Gaze::awaits_clock;
  unjudged_.goes_on = true;
  unjudged_.first = std::min(unjudged_.first, std::max(time, Time{0}));
}

// The device may have read other bytes than the monitor did, so the model takes over its contents.
void Judge::look_back(Time time) {
  const Phase expected = futures_.first().model().state().phase;
  const bool idle = seen_.phase == Phase::ready && !seen_pull_ && !futures_.first().pulls_sda() &&
                    (expected == Phase::ready || expected == Phase::burning);
  if (!idle || time <= settled_at() || time >= futures_.first_fork()) {
    gaze_ = Gaze::awaits_stop;
    return;
  }
  if (visibility_ == Visibility::everything) {
    futures_.apply([&](Target& it) { it.model().adopt(seen_); });
  }
  gaze_ = Gaze::judging;
  unjudged_.goes_on = false;
}

}  // namespace gammatwin
