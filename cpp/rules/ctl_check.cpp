// The pulses and the programming waveform on the CTL pin.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/rules/checked_chip.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

using namespace std::chrono_literals;

/// A rise or fall of CTL, which arrives as a series of steps. So its length is known only to
/// within the time of one step.
struct Ramp {
  Time first = never;
  Time last = never;
  int steps = 0;
  Voltage largest_step{};

  void add(Time time, Voltage from, Voltage to) {
    if (steps++ == 0) first = time;
    last = time;
    largest_step = std::max(largest_step, Voltage{std::abs(to.microvolts - from.microvolts)});
  }
  Duration step_time() const { return steps < 2 ? Duration{} : (last - first) / (steps - 1); }
  Duration at_least() const { return last - first; }
  Duration at_most() const { return last - first + step_time(); }
};

class CtlCheck final : public Check {
 public:
  explicit CtlCheck(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override {
    // A cycle that is cut short raises `burn-interrupted`. One that rests at mid ends by a timer.
    if (event.kind == ChipEvent::Kind::programming_interrupted) abandoned_ = true;
    if (event.kind == ChipEvent::Kind::programming_ended && level_ == CtlLevel::mid) end_waveform();
  }

  void on_environment(const Environment& before) override {
    const Environment& now = chip_.environment();
    const CtlLevel was = std::exchange(level_, chip_.backdoor.ctl_level());
    if (now.ctl == before.ctl) return;
    chip_.addressed = true;
    const Voltage from = ctl_voltage(before);
    const Voltage to = ctl_voltage(now);
    if (programming_) return follow_waveform(from, to);

    const bool paused = was == CtlLevel::mid && rise_.steps != 0 && chip_.now - rise_.last > 1ms;
    if (to <= from || paused || was == CtlLevel::low) rise_ = {};
    if (to > from && to.microvolts > now.dvdd.microvolts / 2) rise_.add(chip_.now, from, to);
    if (level_ >= CtlLevel::ramping) return begin_waveform(to);
    if (level_ != was && now.ce) follow_pulse(was);
    const bool goes_further = level_ == CtlLevel::high ? to > pulse_level_ : to < pulse_level_;
    if (level_ != was || goes_further) pulse_level_ = to;
  }

  void finish() override {
    if (programming_) end_waveform();
  }

 private:
  /// Each is a finding of its own. Those of pulses come first, then those of programming.
  enum class Flaw : std::uint8_t {
    short_pulse,
    short_rest,
    both_levels,
    not_listening,
    peak,
    step,
    ramp,
    hold,
    fall,
    ground_time,
  };

  static Voltage ctl_voltage(const Environment& environment) {
    return environment.ctl.value_or(Voltage{environment.dvdd.microvolts / 2});
  }

  void raise(Flaw flaw, const std::string& summary, const char* effect) {
    const char* const remedy =
        flaw == Flaw::not_listening
            ? "raise CE 1 ms ahead, keep AVDD at 15 V or more, and let the bus "
              "and any burn finish first"
        : flaw < Flaw::not_listening
            ? "hold each pulse at one level for 200 µs, with 10 µs at mid between"
            : "ramp to 15.5 V in 7.5 ms and 45 or more steps, hold 1 ms, fall "
              "to 0 V in 100 µs, and stay there 250 µs";
    const auto describe = [&] { return Wording{summary, effect, remedy}; };
    chip_.raise(Rule::ctl_timing, describe, static_cast<int>(flaw));
  }

  void follow_pulse(CtlLevel was) {
    const Duration lasted = chip_.now - std::exchange(changed_, chip_.now);
    const Duration shortest = chip_.family.max_times.ctl_pulse;
    if (was == CtlLevel::mid) {
      if (lasted >= ctl_pulse_rest) return;
      raise(Flaw::short_rest,
            fmt::format("CTL rested for {} between two pulses, and needs {}", format_time(lasted),
                        format_time(ctl_pulse_rest)),
            "the chip took the two for one");
    } else if (level_ != CtlLevel::mid) {
      raise(Flaw::both_levels, "a CTL pulse touched both levels", "the chip ignored it");
    } else if (!chip_.backdoor.follows_ctl()) {
      raise(Flaw::not_listening, "a CTL pulse came while the chip was not listening",
            "the chip ignored it");
    } else if (lasted < shortest) {
      raise(Flaw::short_pulse,
            fmt::format("a CTL pulse lasted {}, and needs {}", format_time(lasted),
                        format_time(shortest)),
            lasted < 20us ? "the chip ignored it" : "one chip may count it and the next may not");
    } else {
      check_pulse_level(was == CtlLevel::high);
    }
  }

  void check_pulse_level(bool high) {
    const auto percent_of_dvdd = [&](std::int32_t percent) {
      return Voltage{chip_.environment().dvdd.microvolts / 100 * percent};
    };
    const Range<Voltage> range{percent_of_dvdd(high ? 70 : 20), percent_of_dvdd(high ? 82 : 32)};
    if (range.holds(pulse_level_)) return;
    const auto describe = [&] {
      return Wording{fmt::format("a {} pulse on CTL went to {}", high ? "high" : "low",
                                 format_voltage(pulse_level_)),
                     "the twin counts it; a real chip is not specified to",
                     fmt::format("keep it between {} and {}", format_voltage(range.least),
                                 format_voltage(range.most)),
                     Severity::warning};
    };
    // Apart from the causes in operating_check.cpp, which count up from 0.
    chip_.raise(Rule::operating_range, describe, high ? -1 : -2);
  }

  void begin_waveform(Voltage level) {
    programming_ = true;
    peak_ = level;
    fall_ = {};
    abandoned_ = !chip_.backdoor.follows_ctl();
    const Environment& now = chip_.environment();
    if (chip_.backdoor.follows_ctl() || !now.ce) return;
    if (now.avdd >= chip_.part.burn_supply) {
      return raise(Flaw::not_listening, "programming on CTL began while the chip was not listening",
                   "VCOM was not stored");
    }
    chip_.raise(Rule::burn_low_supply, [&] {
      return Wording{fmt::format("programming on CTL began with AVDD at {}, and needs {}",
                                 format_voltage(now.avdd), format_voltage(chip_.part.burn_supply)),
                     "the chip was not listening, and VCOM was not stored"};
    });
  }

  void follow_waveform(Voltage from, Voltage to) {
    if (to < from) {
      fall_.add(chip_.now, from, to);
      bottom_ = level_;
    } else if (fall_.steps == 0) {
      rise_.add(chip_.now, from, to);
      peak_ = to;
    } else if (to > from && bottom_ < CtlLevel::ramping) {
      end_waveform();
    }
  }

  void end_waveform() {
    if (std::exchange(programming_, false) && !abandoned_) judge_waveform();
    rise_ = {};
    changed_ = long_ago;
  }

  // Table 12
  void judge_waveform() {
    const char* const effect = "a real chip may store nothing, or its MTP may be damaged";
    const auto check = [&](Flaw flaw, std::string_view name, Duration least, Duration most,
                           Duration low, Duration high) {
      // Dividing a ramp into steps rounds its time by a little.
      constexpr Duration rounding = 100ns;
      if (most + rounding >= low && least - rounding <= high) return;
      const bool brief = most < low;
      raise(flaw,
            fmt::format("the {} on CTL was {}, and must be {} {}", name,
                        format_time(brief ? most : least), brief ? "at least" : "at most",
                        format_time(brief ? low : high)),
            effect);
    };
    if (peak_ < millivolts(15'250) || peak_ > millivolts(15'750)) {
      raise(Flaw::peak,
            fmt::format("CTL rose to {}, and programming needs 15.25 V to 15.75 V",
                        format_voltage(peak_)),
            effect);
    }
    if (rise_.steps > 1 && rise_.largest_step > millivolts(320)) {
      raise(Flaw::step,
            fmt::format("the ramp on CTL had a step of {}, and may have 0.320 V",
                        format_voltage(rise_.largest_step)),
            effect);
    }
    check(Flaw::ramp, "ramp time (T1)", rise_.at_least(), rise_.at_most(), 7ms, 8ms);
    const Duration held = std::min(fall_.first, chip_.now) - rise_.last;
    check(Flaw::hold, "program time (T2)", held - fall_.step_time(), held, 900us, 1'100us);
    if (fall_.steps == 0 || bottom_ != CtlLevel::low) {
      return raise(Flaw::ground_time, "CTL was not taken to ground after programming", effect);
    }
    check(Flaw::fall, "fall time (T3)", fall_.at_least(), fall_.at_most(), 10us, 1ms);
    check(Flaw::ground_time, "hold time at ground (T4)", {}, chip_.now - fall_.last, 200us, never);
  }

  CheckedChip& chip_;
  CtlLevel level_ = CtlLevel::mid;
  Time changed_ = long_ago;  ///< when `level_` last changed
  Voltage pulse_level_{};    ///< the furthest that CTL has gone since then
  bool programming_ = false;
  bool abandoned_ = false;  ///< the chip has not followed this waveform, so it is not judged
  Ramp rise_;
  Ramp fall_;
  Voltage peak_{};
  CtlLevel bottom_ = CtlLevel::mid;  ///< how far the fall has come
};

}  // namespace

std::unique_ptr<Check> make_ctl_check(CheckedChip& chip) {
  return std::make_unique<CtlCheck>(chip);
}

}  // namespace gammatwin::rules
