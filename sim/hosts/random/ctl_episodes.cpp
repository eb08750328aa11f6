#include <algorithm>

#include "sim/hosts/random/episodes.hpp"
#include "sim/hosts/random/traffic.hpp"

namespace gammatwin::episode {
namespace {

enum class Level : std::uint8_t { low, mid, high, ramping, vpp };

/// Somewhere in the level's range, often at its very end.
void set_level(Script& script, Level level) {
  Dice& dice = script.dice();
  const std::int32_t dvdd = script.environment().dvdd.microvolts;
  constexpr std::int32_t millivolt = 1'000;
  const std::array<std::int32_t, 6> bounds{0,
                                           dvdd / 100 * 36,
                                           dvdd / 100 * 66 + millivolt,
                                           dvdd + 501 * millivolt,
                                           15'000 * millivolt,
                                           16'000 * millivolt};
  const std::int32_t from = bounds.at(static_cast<std::size_t>(level));
  const std::int32_t to =
      std::max(from, bounds.at(static_cast<std::size_t>(level) + 1) - millivolt);
  const Voltage voltage{dice.pick({from, to, dice.between(from, to)})};
  const bool floats = level == Level::mid && dice.percent(70);
  script.supply(step::Supply::Pin::ctl, floats ? std::nullopt : std::optional{voltage});
}

/// Close enough to a limit to fall on either side of it.
Duration about(Dice& dice, Duration nominal) { return nominal + dice.time(-4us, 3us); }

void enable(Script& script) {
  Dice& dice = script.dice();
  if (script.environment().ce && dice.percent(93)) return;
  script.add(step::ChipEnable{false});
  script.add(step::ChipEnable{true});
  script.wait(dice.percent(60) ? 1100us : about(dice, dice.pick({1000us, 1000us, 900us})));
}

/// Leaves CTL as it is for a while, now and then with something else going on.
void stay(Script& script, Duration duration) {
  Dice& dice = script.dice();
  const Time ends = script.now() + duration;
  if (dice.percent(12)) {
    script.wait(dice.time(0us, duration));
    dice.pick({transfer, transfer, change_input, race_transfer})(script);
  }
  script.wait_until(ends);
}

void pulse(Script& script, Level level) {
  Dice& dice = script.dice();
  const Duration shortest = script.chip().corner == Corner::max ? 200us : 50us;
  Duration width = dice.percent(50) ? shortest + dice.time(0us, 100us) : about(dice, shortest);
  if (dice.percent(8)) width = dice.time(2us, shortest);
  set_level(script, level);
  if (dice.percent(20)) {
    const Duration first_part = dice.time(0us, width);
    stay(script, first_part);
    set_level(script, dice.pick({Level::mid, Level::mid, Level::low, Level::high}));
    const Duration rest = dice.percent(50) ? about(dice, 10us) : dice.time(2us, 8us);
    script.wait(rest);
    set_level(script, level);
    width -= std::min(width, first_part + rest);
  }
  stay(script, width);
  set_level(script, Level::mid);
  stay(script, dice.percent(70) ? 20us : about(dice, 10us));
}

}  // namespace

void ctl_pulses(Script& script) {
  Dice& dice = script.dice();
  enable(script);
  // A message that has not seen its STOP keeps the chip from listening (CTL-1).
  const bool open_message = dice.percent(10);
  if (open_message) {
    script.add(step::Start{});
    script.add(step::Byte{static_cast<std::uint8_t>(bus_address(script.chip()) << 1)});
    if (dice.percent(40)) script.add(step::Start{});
  }
  const Level level = dice.pick({Level::low, Level::high});
  for (int pulses = dice.between(1, 5); pulses > 0; --pulses) pulse(script, level);
  if (open_message) script.add(step::Stop{});
}

void ctl_programming(Script& script) {
  Dice& dice = script.dice();
  enable(script);
  if (dice.percent(10)) return script.add(step::CtlProgram{});
  const auto visit = [&](Level level, Duration longest) {
    set_level(script, level);
    stay(script, dice.time(2us, longest));
  };
  if (dice.percent(60)) visit(dice.pick({Level::high, Level::high, Level::low}), 400us);
  if (dice.percent(70)) visit(Level::ramping, 2ms);
  do {
    set_level(script, Level::vpp);
    stay(script, dice.percent(50) ? about(dice, 900us) : dice.time(100us, 2ms));
    if (dice.percent(50)) visit(dice.pick({Level::ramping, Level::high, Level::mid}), 300us);
  } while (dice.percent(25));
  if (dice.percent(60)) visit(Level::low, 400us);
  set_level(script, Level::mid);
  if (dice.percent(70)) probe_timer(script);
}

}  // namespace gammatwin::episode
