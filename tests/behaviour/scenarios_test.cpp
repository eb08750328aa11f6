#include <algorithm>

#include "cpp/scenario/parser.hpp"
#include "cpp/text/chip_spec.hpp"
#include "tests/behaviour/scenario_files.hpp"
#include "tests/behaviour/script.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace gammatwin::test {

TEST_CASE("Every scenario file passes on the model, on the RTL and in lock step") {
  for (const ScenarioFile& file : scenario_files()) {
    DYNAMIC_SECTION(file.name) {
      const Scenario scenario = load_scenario(file.path);
      const bool grey = std::ranges::count(file.covers, "BUS-11") != 0;
      const bool on_the_bus = file.name.starts_with("bus/") || file.name == "faults/stuck-sda";
      check_passes(scenario, {on_the_bus ? Sweep::phases : Sweep::clocks, {}, grey});

      const ChipConfig& chip = scenario.chips.front();
      for (const std::string& change : file.also_on) {
        const bool is_setting = change.find('=') != std::string::npos;
        const std::string spec = is_setting ? chip_label(chip) + ',' + change : change;
        check_passes(load_scenario(file.path, {{parse_chip_spec(spec, chip)}}), {});
      }
    }
  }
}

TEST_CASE("The calibration example passes") {
  check_passes(load_scenario(source_dir() / "docs/examples/calibrate.i2c"), {});
}

}  // namespace gammatwin::test
