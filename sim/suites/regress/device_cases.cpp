#include "sim/suites/regress/device_cases.hpp"

#include <algorithm>

#include "sim/devices/judged/judged_device.hpp"
#include "sim/hosts/scenario/player.hpp"

namespace gammatwin {
namespace {

/// A design may have to be clocked through all of it.
constexpr std::chrono::seconds longest_device_case{2};
/// Each is judged by playing all before it again.
constexpr int episodes_per_device_case = 50;

bool is_injected_fault(const Line& line) {
  const auto* const inject = std::get_if<step::Inject>(&line.step);
  return (inject != nullptr && inject->fault.kind != Fault::Kind::clear) ||
         std::holds_alternative<step::PowerLoss>(line.step);
}

// Our own RTL stands in for the device: only the judge's doubts are of interest.
bool keeps_to_datasheet(const Scenario& scenario, const Connections& connections) {
  if (std::ranges::any_of(scenario.lines, is_injected_fault)) return false;
  const auto stand_in = [&](const ChipConfig& chip, const RtlOptions& rtl) {
    return judge_by_datasheet(make_rtl_device(chip, std::nullopt, rtl), chip, connections, {});
  };
  Player player({.chips = scenario.chips, .make_judged_device = stand_in});
  const Bench& bench = player.stage().bench();
  // It feels the inputs that the device lacks, and a difference shows that they have mattered.
  const bool alike = player.play(scenario);
  const Judgement& judgement = *bench.judgement(0);
  return alike && judgement.open_points.empty() && bench.next_scheduled() == never &&
         bench.now() <= longest_device_case;
}

}  // namespace

void narrow_to_datasheet(CaseSpace& space, const ChipConfig& chip, const Connections& connections) {
  space.parts = {chip.part};
  space.alone = true;
  if (!connections.a0) space.a0 = chip.a0;
  space.episodes = episodes_per_device_case;
  space.admits = [connections](const Scenario& scenario) {
    return keeps_to_datasheet(scenario, connections);
  };
}

}  // namespace gammatwin
