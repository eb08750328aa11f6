#include "sim/devices/judged/ctl_doubts.hpp"

#include <utility>

namespace gammatwin {
namespace {

using namespace std::chrono_literals;

// MAX9665-MAX9667 Rev 4, Electrical Characteristics.
constexpr Range<Duration> unsure_width{20us, 200us};

// Its Table 12, as the comparators see it: the ramp begins below high and ends above 15 V.
constexpr Range<Duration> ramp_time{6'300us, 8ms};
constexpr Range<Duration> vpp_time{1ms, 1'500us};
constexpr Duration longest_fall = 1ms;
constexpr Duration shortest_done_hold = 200us;

}  // namespace

CtlDoubts::CtlDoubts(Model& model, Doubts& doubts, const Connections& connections)
    : backdoor_(model), doubts_(doubts), connections_(connections) {}

void CtlDoubts::raise(Time time) {
  if (programming_) return doubts_.raise_about_everything(time, "ctl-waveform");
  doubts_.raise({"ctl-waveform", Doubt::Covers::codes, Doubt::Lasts::to_reset});
}

CtlDoubts::Hearing CtlDoubts::hearing(Time time, bool bus_busy) const {
  const detail::Chip& chip = backdoor_.internals();
  const bool supplied = chip.environment.avdd >= chip.map->family->burn_supply;
  const bool switched_off = !chip.environment.ce || (!supplied && connections_.avdd_burn);
  if (chip.state.phase == Phase::reset || switched_off || chip.bus.addressed) return Hearing::deaf;
  const bool ready = chip.state.phase == Phase::ready && time >= doubts_.burn_limit();
  return chip.wire.started && supplied && ready && !bus_busy ? Hearing::listening : Hearing::unsure;
}

void CtlDoubts::follow(Time time, bool bus_busy) {
  const Hearing now = hearing(time, bus_busy);
  if (std::exchange(hearing_, now) != now) {
    hearing_since_ = time;
    // A refused address is CTL-2, and no sign that the chip has stopped listening.
    const bool only_the_bus = hearing(time, false) == Hearing::listening && has_noticed(time);
    const bool pulse_under_way = level_ != CtlLevel::mid || time < returned_ + ctl_pulse_rest;
    if (pulse_under_way && !only_the_bus) raise(time);
  }
  if (const CtlLevel level = backdoor_.ctl_level(); level != level_) {
    on_level(time, level);
    level_ = level;
    level_since_ = time;
  }
}

void CtlDoubts::on_level(Time time, CtlLevel level) {
  if (level == CtlLevel::mid) returned_ = time;
  programming_ = programming_ || level >= CtlLevel::ramping;
  if (programming_) return on_programming_level(time, level);

  const bool before_first_pulse = !backdoor_.internals().wire.first_pulse_seen;
  bool sure = false;
  if (level_ == CtlLevel::mid) {
    left_ = time;
    const bool settled = time >= hearing_since_ + ctl_pulse_rest && hearing_ != Hearing::unsure;
    sure = settled && time > returned_ + ctl_pulse_rest;
  } else if (level == CtlLevel::mid) {
    const Duration width = time - left_;
    const bool counts = hearing_ == Hearing::listening && width > unsure_width.most;
    // Whether a pulse that does not count can be "the very first" is open too.
    sure = counts ||
           (!before_first_pulse && (hearing_ == Hearing::deaf || width < unsure_width.least));
  }
  if (!sure) raise(time);
}

void CtlDoubts::on_programming_level(Time time, CtlLevel level) {
  const Duration stay = time - level_since_;
  bool sure = connections_.ctl_program && backdoor_.internals().wire.first_pulse_seen &&
              !doubts_.about(Doubt::Covers::codes);
  if (level == CtlLevel::vpp) {
    sure = sure && !held_vpp_ && ramp_time.holds(time - left_);
  } else if (level_ == CtlLevel::vpp) {
    sure = sure && vpp_time.holds(stay);
    held_vpp_ = true;
  } else if (level_ == CtlLevel::low) {
    sure = sure && stay >= shortest_done_hold;
  } else if (level < level_) {
    sure = sure && held_vpp_ && stay < longest_fall && (level_ != CtlLevel::mid || stay < 20us);
  } else {
    sure = sure && !held_vpp_;
  }
  if (!sure) raise(time);
  if (level_ == CtlLevel::low || (level == CtlLevel::mid && !held_vpp_)) {
    programming_ = held_vpp_ = false;
  }
}

bool CtlDoubts::has_noticed(Time time) const {
  return backdoor_.follows_ctl() && level_ != CtlLevel::mid &&
         time > left_ + unsure_width.most + input_delay;
}

// A chip needs time to notice CTL, and to let go of it.
void CtlDoubts::on_address(Time time) {
  const bool switched_off = !backdoor_.internals().environment.ce;
  if (time >= active_until() && !programming_ && !backdoor_.follows_ctl()) return;
  if (has_noticed(time) || switched_off) return;
  raise(time);
  doubts_.raise({"ctl-waveform", Doubt::Covers::address, Doubt::Lasts::to_stop});
}

}  // namespace gammatwin
