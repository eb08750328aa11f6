#include "sim/regress/script.hpp"

namespace gammatwin {

Script::Script(const std::vector<ChipConfig>& chips, Dice& dice)
    : dice_(dice), scenario_{"", chips, {}}, stage_({.chips = chips, .engine = Engine::model}) {}

void Script::add(Step step) {
  stage_.perform(step);
  scenario_.lines.push_back({std::move(step), static_cast<int>(scenario_.lines.size()) + 1});
}

void Script::wait(Duration duration) {
  if (duration > Duration{0}) add(step::Wait{duration});
}

}  // namespace gammatwin
