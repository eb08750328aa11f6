#include "sim/hosts/random/script.hpp"

#include <algorithm>

#include "sim/hosts/scenario/waveforms.hpp"

namespace gammatwin {

Script::Script(const std::vector<ChipConfig>& chips, Dice& dice)
    : dice_(dice), scenario_{"", chips, {}}, stage_({.chips = chips, .engine = Engine::model}) {}

void Script::add(Step step) {
  stage_.perform(step);
  follow_power_loss(step);
  scenario_.lines.push_back({std::move(step), static_cast<int>(scenario_.lines.size()) + 1});
}

void Script::wait(Duration duration) {
  if (duration > Duration{0}) add(step::Wait{duration});
}

void Script::follow_power_loss(const Step& step) {
  if (const auto* loss = std::get_if<step::PowerLoss>(&step)) {
    power_loss_armed_ = true;
    power_loss_left_ = std::max(power_loss_left_, loss->into_burn + waveform::blackout(bench()));
  } else if (const auto* inject = std::get_if<step::Inject>(&step)) {
    if (inject->fault.kind == Fault::Kind::clear) power_loss_armed_ = false;
  } else if (const auto* wait = std::get_if<step::Wait>(&step)) {
    // Other steps may take less time there, as `wait ready` does after a burn that the RTL refused.
    if (!power_loss_armed_) power_loss_left_ -= wait->duration;
  }
}

}  // namespace gammatwin
