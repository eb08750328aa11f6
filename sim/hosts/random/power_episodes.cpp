#include <algorithm>

#include <gammatwin/internal/register_map.hpp>

#include "sim/hosts/random/episodes.hpp"
#include "sim/hosts/random/traffic.hpp"

namespace gammatwin::episode {
namespace {

using Pin = step::Supply::Pin;

/// On a threshold, or a millivolt to either side.
Voltage beside(Dice& dice, std::int32_t threshold_mv) {
  return millivolts(threshold_mv + dice.between(-1, 1));
}

step::After::Action any_input(Dice& dice) {
  switch (dice.between(0, 9)) {
    case 0:
      return step::Supply{Pin::dvdd,
                          dice.pick({Voltage{}, beside(dice, 2'400), millivolts(3'600)})};
    case 1:
      return step::Supply{Pin::ref, millivolts(dice.between(0, 20'000))};
    case 2:
      return step::ChipEnable{dice.percent(50)};
    case 3:
    case 4:
    case 5: {
      const int degrees = dice.pick({25, 150, 150, 158, 165, 165, 170});
      return step::Heat{{degrees * 1000 + dice.between(-1, 1)}};
    }
    default:
      return step::Supply{Pin::avdd,
                          beside(dice, dice.pick({1, 7'000, 8'000, 15'000, 15'000, 18'000}))};
  }
}

step::After::Action supply_failure(Dice& dice) {
  return step::Supply{dice.pick({Pin::dvdd, Pin::avdd}), millivolts(dice.pick({0, 2'399}))};
}

void add_action(Script& script, const step::After::Action& action) {
  std::visit([&](const auto& step) { script.add(step); }, action);
}

Fault any_fault(Dice& dice) {
  using Kind = Fault::Kind;
  if (dice.percent(45))
    return {Kind::refuse_byte,
            dice.between<std::uint16_t>(1, dice.pick<std::uint16_t>({4, 12, 600}))};
  return {dice.pick({Kind::absent, Kind::stuck_sda, Kind::slow_burn, Kind::slow_burn,
                     Kind::worn_out, Kind::wears_out, Kind::clear})};
}

bool busy(const Script& script) {
  return script.state().phase == Phase::loading || script.state().phase == Phase::burning;
}

}  // namespace

void probe_timer(Script& script) {
  Dice& dice = script.dice();
  script.wait(1us);
  const Time deadline = script.bench().next_activity();
  if (deadline == never) return;
  const Time moment = deadline + dice.time(-4us, 2us);
  const int kind = dice.between(0, 9);
  if (kind < 6) {
    // A chip that answers during a burn shows that it is busy by refusing another burn.
    const bool second_byte = !family_of(script.chip().part).burn_blocks_bus && dice.percent(70);
    const Duration run_up = time_to_bit(script.timing(), second_byte ? 17 : 8);
    script.wait_until(moment - run_up);
    script.add(step::Transfer{second_byte ? traffic::burn(script) : traffic::any(script)});
  } else if (kind < 9) {
    script.wait_until(moment);
    add_action(script, dice.percent(60) ? supply_failure(dice) : any_input(dice));
  } else {
    script.wait_until(moment);
    script.fault(any_fault(dice));
  }
}

void burn(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(5)) script.add(step::PowerLoss{dice.time(0ms, dice.pick({1ms, 70ms, 500ms}))});
  script.add(step::Transfer{traffic::burn(script)});
  while (busy(script) && dice.percent(90)) {
    if (dice.percent(25)) {
      probe_timer(script);
    } else if (dice.percent(15)) {
      transfer(script);
    } else if (script.bench().next_activity() != never) {
      script.wait_until(script.bench().next_activity() + 1us);
    }
  }
}

void wear(Script& script) {
  heal(script);
  if (script.dice().percent(70)) script.fault({Fault::Kind::wears_out});
  const int rated = info(script.chip().part).rated_burns;
  const std::size_t vcom = register_map(script.chip().part).vcom;
  for (int burns = script.state().mtp[vcom].burns; burns < rated + 3; ++burns) {
    if (burns > rated - 3) transfer(script);
    script.add(step::Transfer{{traffic::burn_vcom(script)}});
    script.add(step::WaitReady{});
  }
}

void power_up(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(30)) return script.add(step::Power::cycle);
  script.add(step::Power::off);
  if (dice.percent(30)) transfer(script);
  if (dice.percent(30)) {
    // So that a START, or a short load's end, can fall anywhere near the rise of DVDD.
    script.wait(2us);
    const Duration before_ack = dice.percent(50) ? dice.time(6us, 14us) : dice.time(0us, 24us);
    const Duration delay = time_to_bit(script.timing(), 8) - before_ack;
    script.add(step::After{std::max(delay, 0ns), step::Supply{Pin::dvdd, Environment{}.dvdd}});
    transfer(script);
  } else {
    script.add(step::Power::on);
  }
  if (dice.percent(70)) probe_timer(script);
}

void change_input(Script& script) { add_action(script, any_input(script.dice())); }

void race_transfer(Script& script) {
  Dice& dice = script.dice();
  const std::vector<Request> requests =
      dice.percent(50) ? traffic::burn(script) : traffic::any(script);
  const int last = static_cast<int>(requests.front().bytes.size());
  const int byte = dice.percent(60) ? last : dice.between(0, last);
  const Duration delay = time_to_bit(script.timing(), 9 * byte + 8) + dice.time(-3us, 5us);
  const Time changes_at = script.now() + delay;
  script.add(step::After{delay, dice.percent(60) ? supply_failure(dice) : any_input(dice)});
  script.add(step::Transfer{requests});
  script.wait_until(changes_at + 1us);
}

void fault(Script& script) { script.fault(any_fault(script.dice())); }

void heal(Script& script) {
  const Environment healthy;
  const Environment& environment = script.environment();
  script.add(step::Inject{{Fault::Kind::clear}});
  // A power loss that is under way ends by itself.
  if (environment.dvdd == Voltage{}) script.wait(1500us);
  if (environment.dvdd != healthy.dvdd) script.supply(Pin::dvdd, healthy.dvdd);
  if (environment.avdd != healthy.avdd) script.supply(Pin::avdd, healthy.avdd);
  if (environment.ctl) script.supply(Pin::ctl, std::nullopt);
  if (script.bench().pins() != Pins{}) script.add(step::Recover{});
  script.add(step::WaitReady{});
}

}  // namespace gammatwin::episode
