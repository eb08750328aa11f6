#include "sim/bench/lockstep/predictions.hpp"

#include <algorithm>

namespace gammatwin {
namespace {

Time earliest(Time nominal) { return nominal == never ? never : nominal - tolerance; }
Time latest(Time nominal) { return nominal == never ? never : nominal + tolerance; }

}  // namespace

Predictions::Predictions(const Model& model) : predictions_{{Target{model}}} { replan(); }

void Predictions::expect_input(Time time, const Environment& environment) {
  inputs_.push_back({time, environment});
  replan();
}

Time Predictions::next_input_time(const Prediction& prediction) const {
  return prediction.next_input < inputs_.size() ? inputs_[prediction.next_input].time : never;
}

[[gnu::noinline]] void Predictions::replan() {
  first_fork_ = first_due_ = never;
  for (const Prediction& prediction : predictions_) {
    const Time timer = prediction.target.model().next_deadline();
    const Time input = next_input_time(prediction);
    first_fork_ = std::min({first_fork_, earliest(timer), earliest(input)});
    first_due_ = std::min({first_due_, timer, latest(input)});
  }
}

void Predictions::fork(Time time) {
  unexplored_.swap(predictions_);
  predictions_.clear();
  while (!unexplored_.empty()) {
    const Prediction prediction = unexplored_.back();
    unexplored_.pop_back();
    const Time timer = prediction.target.model().next_deadline();
    const Time input = next_input_time(prediction);
    const Time due = std::min(timer, latest(input));
    const bool may_be_unchanged = time < due;
    const bool timer_may_be_next = earliest(timer) <= std::min(time, due);
    const bool input_may_be_next = earliest(input) <= time && input < timer;
    if (may_be_unchanged && std::ranges::find(predictions_, prediction) == predictions_.end()) {
      predictions_.push_back(prediction);
    }
    if (timer_may_be_next) {
      unexplored_.emplace_back(prediction).target.model().advance(timer);
      timers_shown_ = std::max(timers_shown_, timer);
    }
    if (input_may_be_next) {
      Prediction& changed = unexplored_.emplace_back(prediction);
      changed.target.set_environment(input, inputs_[changed.next_input++].environment);
      inputs_shown_ = std::max(inputs_shown_, latest(input));
    }
  }

  const std::size_t taken_by_all =
      std::ranges::min(predictions_, {}, &Prediction::next_input).next_input;
  inputs_.erase(inputs_.begin(), inputs_.begin() + static_cast<std::ptrdiff_t>(taken_by_all));
  for (Prediction& prediction : predictions_) prediction.next_input -= taken_by_all;
  replan();
}

}  // namespace gammatwin
