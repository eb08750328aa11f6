#include "sim/hosts/random/random_case.hpp"

#include <algorithm>

#include <gammatwin/internal/family.hpp>

#include "sim/hosts/random/episodes.hpp"

namespace gammatwin {
namespace {

struct Choice {
  void (*play)(Script&);
  int weight;  ///< in thousandths, roughly
  bool needs_ctl = false;
};

constexpr std::array choices{
    Choice{episode::transfer, 600},
    Choice{episode::foreign_transfer, 25},
    Choice{episode::retime, 25},
    Choice{episode::broken_transfer, 110},
    Choice{episode::spiked_transfer, 20},
    Choice{episode::stray_conditions, 20},
    Choice{episode::grey_zone, 3},
    Choice{episode::burn, 30},
    Choice{episode::power_up, 15},
    Choice{episode::change_input, 30},
    Choice{episode::race_transfer, 15},
    Choice{episode::fault, 15},
    Choice{episode::heal, 25},
    Choice{episode::ctl_pulses, 70, true},
    Choice{episode::ctl_programming, 25, true},
};

std::vector<ChipConfig> any_chips(Dice& dice, const CaseSpace& space, std::uint64_t number) {
  std::vector<Part> parts = space.parts;
  if (parts.empty()) {
    for (const PartInfo& part : all_parts()) parts.push_back(part.part);
  }
  ChipConfig chip{
      .part = parts[number % parts.size()],
      .corner = space.corner.value_or(dice.pick({Corner::max, Corner::typ})),
      .undefined = space.undefined.value_or(dice.pick({Undefined::zeros, Undefined::ones}))};
  std::vector<ChipConfig> chips;
  do {
    chip.a0 = family_of(chip.part).has_a0 && space.a0.value_or(dice.percent(50));
    const auto clashes = [&](const ChipConfig& other) {
      return bus_address(other) == bus_address(chip);
    };
    if (std::ranges::none_of(chips, clashes)) chips.push_back(chip);
    chip.part = parts[dice.between<std::size_t>(0, parts.size() - 1)];
  } while (!space.alone && dice.percent(15));
  return chips;
}

void play_any_episode(Script& script) {
  const bool has_ctl = family_of(script.chip().part).has_ctl;
  const auto weight = [&](const Choice& choice) {
    return choice.needs_ctl && !has_ctl ? 0 : choice.weight;
  };
  int total = 0;
  for (const Choice& choice : choices) total += weight(choice);
  int roll = script.dice().between(1, total);
  for (const Choice& choice : choices) {
    roll -= weight(choice);
    if (roll <= 0) return choice.play(script);
  }
}

void play_episodes(Script& script, bool wear) {
  Dice& dice = script.dice();
  script.refocus();
  if (wear) episode::wear(script);
  play_any_episode(script);
  // A chip that answers nothing tests little, so it is not left like that for long.
  const bool cannot_answer =
      script.state().phase != Phase::ready || script.bench().pins() != Pins{};
  if (cannot_answer && dice.percent(50)) {
    dice.percent(50) ? episode::probe_timer(script) : episode::heal(script);
  }
}

}  // namespace

RandomCase random_case(const CaseSpace& space, std::uint64_t number) {
  Dice dice(space.seed, number);
  const std::vector<ChipConfig> chips = any_chips(dice, space, number);
  auto script = std::make_unique<Script>(chips, dice);
  const int wear_at = dice.percent(8) ? dice.between(0, space.episodes) : -1;
  for (int i = 0; i < space.episodes; ++i) {
    const std::size_t admitted = script->scenario().lines.size();
    play_episodes(*script, i == wear_at);
    if (!space.admits || space.admits(script->scenario())) continue;
    const Scenario tried = script->take();
    script = std::make_unique<Script>(chips, dice);
    for (const Line& line : std::span(tried.lines).first(admitted)) script->add(line.step);
  }
  const int clock_mhz = dice.percent(90) ? 12 : dice.pick({48, 100});
  return {script->take(), space.clock_mhz.value_or(clock_mhz)};
}

}  // namespace gammatwin
