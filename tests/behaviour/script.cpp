#include "tests/behaviour/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "cpp/scenario/parser.hpp"
#include "cpp/scenario/printer.hpp"
#include "cpp/text/chip_spec.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

/// The lines that lead up to `origin`: a script has no file to look them up in.
std::string excerpt(const Scenario& scenario, const std::string& origin) {
  std::string text;
  for (std::size_t i = 0; i < scenario.lines.size(); ++i) {
    if (origin != fmt::format("{}:{}", scenario.name, scenario.lines[i].number)) continue;
    for (std::size_t j = i - std::min<std::size_t>(i, 8); j <= i; ++j) {
      text += "\n  " + format_step(scenario.lines[j].step, scenario.chips).substr(0, 100);
    }
  }
  return text;
}

std::string first_problem(const Scenario& scenario, const BenchOptions& options, bool grey) {
  Player player(options);
  player.play(scenario);
  player.finish();
  if (!player.failures().empty()) {
    const Failure& failure = player.failures().front();
    return failure.origin + ": " + failure.message + excerpt(scenario, failure.origin);
  }
  if (player.stage().expectations() == 0) return "it expects nothing";
  const Time unjudged = player.stage().bench().unjudged().first;
  if (unjudged != never && !grey) return fmt::format("not judged from {} ns", unjudged.count());
  return {};
}

}  // namespace

std::vector<BenchOptions> benches(const std::vector<ChipConfig>& chips, Sweep sweep) {
  std::vector<BenchOptions> all;
  for (const Engine engine : {Engine::model, Engine::rtl, Engine::both}) {
    if (sweep != Sweep::lock_step || engine == Engine::both) {
      all.push_back({.chips = chips, .engine = engine});
    }
  }
  const auto add = [&](int megahertz, std::initializer_list<int> phases) {
    for (const int phase : phases) {
      all.push_back({.chips = chips, .rtl = {megahertz, Duration{phase}}});
    }
  };
  if (sweep >= Sweep::clocks) {
    add(48, {0});
    add(100, {0});
  }
  if (sweep == Sweep::phases) {
    add(12, {1, 16, 33, 49, 66, 82});
    add(48, {7, 20});
    add(100, {9});
  }
  // For scripts/mutate, which has no time for benches without the core that it has changed.
  if (const char* family = std::getenv("MUTATED_FAMILY")) {
    const auto has_it = [&](const ChipConfig& chip) {
      return info(chip.part).family == info(parse_chip_spec(family).part).family;
    };
    std::erase_if(all, [&](const BenchOptions& it) {
      return it.engine != Engine::both || it.rtl.clock_mhz != 12 ||
             std::ranges::none_of(chips, has_it);
    });
  }
  return all;
}

void check_passes(const Scenario& scenario, const Trial& trial) {
  constexpr std::array engine_names{"lock step", "the RTL", "the model"};
  for (BenchOptions options : benches(scenario.chips, trial.sweep)) {
    options.mtp = {trial.mtp};
    const std::string problem = first_problem(scenario, options, trial.grey);
    if (problem.empty()) continue;
    FAIL_CHECK(fmt::format("{} in {} at {} MHz, phase {} ns\n{}",
                           format_chip_spec(scenario.chips.front()),
                           engine_names.at(static_cast<std::size_t>(options.engine)),
                           options.rtl.clock_mhz, options.rtl.clock_phase.count(), problem));
    if (options.engine == Engine::both) return;
  }
  SUCCEED();
}

Scenario Script::scenario() const { return parse_scenario(text_, chip_); }

}  // namespace gammatwin::test
