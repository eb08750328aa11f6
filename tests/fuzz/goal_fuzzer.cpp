#include "cpp/goal/goal_file.hpp"
#include "cpp/text/error.hpp"
#include "tests/fuzz/fuzzer.hpp"

void gammatwin::fuzz::try_input(std::string_view bytes) {
  const std::array<ChipConfig, 1> chips{{{.part = Part::max9674}}};
  try {
    const Goal goal{parse_goal_table(bytes, "input")};
    const GoalWords<GoalValue> words = assign_goal(goal, chips).front();
    for (const auto& value : words.outputs) {
      if (!value) continue;
      require(target_of(*value, chips[0], goal.supplies({})).nearest.value < 1024, "a code fits");
    }
  } catch (const InputError& error) {
    require(std::string_view(error.what()).starts_with("input:"), "an error names the file");
  }
}
