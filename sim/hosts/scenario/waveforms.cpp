#include "sim/hosts/scenario/waveforms.hpp"

#include <algorithm>

namespace gammatwin::waveform {
namespace {

using namespace std::chrono_literals;

constexpr Duration outage = 1ms;
constexpr Duration rest_at_mid = 20us;

Duration longest_load(const Bench& bench) {
  Duration longest{0};
  for (ChipConfig chip : bench.chips()) {
    chip.corner = Corner::max;
    longest = std::max(longest, load_time(chip));
  }
  return longest + 10us;
}

void cut_analog(Environment& environment) {
  environment.avdd = {};
  if (environment.ref) environment.ref = Voltage{};
}

void restore_analog(Environment& environment, const Environment& before) {
  environment.avdd = before.avdd;
  environment.ref = before.ref;
}

void set_ctl(Bench& bench, std::optional<Voltage> level) {
  bench.change_environment([&](Environment& environment) { environment.ctl = level; });
}

}  // namespace

void power_cycle(Bench& bench, Voltage dvdd) {
  const Environment before = bench.environment();
  bench.change_environment(cut_analog);
  bench.wait(100us);
  bench.change_environment([](Environment& environment) { environment.dvdd = {}; });
  bench.wait(outage);
  bench.change_environment([&](Environment& environment) { environment.dvdd = dvdd; });
  bench.wait(longest_load(bench));
  bench.change_environment([&](Environment& environment) { restore_analog(environment, before); });
  bench.settle();
}

void lose_power(Bench& bench, Duration into_burn) {
  bench.on_next_burn([&bench, into_burn] {
    const Environment before = bench.environment();
    bench.change_environment_later(into_burn, [](Environment& environment) {
      cut_analog(environment);
      environment.dvdd = {};
    });
    bench.change_environment_later(
        into_burn + outage, [before](Environment& environment) { environment.dvdd = before.dvdd; });
    bench.change_environment_later(into_burn + blackout(bench), [before](Environment& environment) {
      restore_analog(environment, before);
    });
  });
}

Duration blackout(const Bench& bench) { return outage + longest_load(bench); }

void ctl_pulse(Bench& bench, const step::CtlPulse& pulse) {
  // The middle of each level's range in the Electrical Characteristics.
  const std::int32_t percent = pulse.high ? 76 : 26;
  set_ctl(bench, Voltage{bench.environment().dvdd.microvolts / 100 * percent});
  bench.wait(pulse.width);
  set_ctl(bench, std::nullopt);
  bench.wait(rest_at_mid);
}

void ctl_ramp(Bench& bench, const step::CtlRamp& ramp) {
  // Finer than the 320 mV that the datasheet asks for, where the bench's 2 µs spacing allows.
  const std::int64_t steps = std::clamp<std::int64_t>(ramp.duration / 2us, 1, 64);
  const Environment& environment = bench.environment();
  const std::int64_t from =
      environment.ctl.value_or(Voltage{environment.dvdd.microvolts / 2}).microvolts;
  const Time begin = bench.now();
  for (std::int64_t i = 1; i <= steps; ++i) {
    bench.wait_until(begin + ramp.duration / steps * i + ramp.duration % steps * i / steps);
    const std::int64_t level = from + (ramp.target.microvolts - from) * i / steps;
    set_ctl(bench, Voltage{static_cast<std::int32_t>(level)});
  }
}

void ctl_program(Bench& bench) {
  ctl_ramp(bench, {millivolts(15'500), 7'500us});
  bench.wait(1ms);
  ctl_ramp(bench, {Voltage{}, 100us});
  bench.wait(250us);
  set_ctl(bench, std::nullopt);
  bench.wait(rest_at_mid);
}

}  // namespace gammatwin::waveform
