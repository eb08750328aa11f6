#include "sim/bench/lockstep/futures.hpp"

#include <algorithm>

namespace gammatwin {
namespace {

Time earliest(Time nominal) { return nominal == never ? never : nominal - tolerance; }
Time latest(Time nominal) { return nominal == never ? never : nominal + tolerance; }

}  // namespace

Futures::Futures(const Model& model) : futures_{{Target{model}}} { replan(); }

void Futures::expect_input(Time time, const Environment& environment) {
  inputs_.push_back({time, environment});
  replan();
}

Time Futures::next_input_time(const Future& future) const {
  return future.next_input < inputs_.size() ? inputs_[future.next_input].time : never;
}

void Futures::replan() {
  first_fork_ = first_due_ = never;
  for (const Future& future : futures_) {
    const Time timer = future.target.model().next_deadline();
    const Time input = next_input_time(future);
    first_fork_ = std::min({first_fork_, earliest(timer), earliest(input)});
    first_due_ = std::min({first_due_, timer, latest(input)});
  }
}

void Futures::fork(Time time) {
  open_.swap(futures_);
  futures_.clear();
  while (!open_.empty()) {
    const Future future = open_.back();
    open_.pop_back();
    const Time timer = future.target.model().next_deadline();
    const Time input = next_input_time(future);
    const Time due = std::min(timer, latest(input));
    if (time < due && std::ranges::find(futures_, future) == futures_.end()) {
      futures_.push_back(future);
    }
    if (earliest(timer) <= std::min(time, due)) {
      open_.emplace_back(future).target.model().advance(timer);
      timers_shown_ = std::max(timers_shown_, timer);
    }
    if (earliest(input) <= time && input < timer) {
      Future& changed = open_.emplace_back(future);
      changed.target.set_environment(input, inputs_[changed.next_input++].environment);
      inputs_shown_ = std::max(inputs_shown_, latest(input));
    }
  }

  const std::size_t taken_by_all = std::ranges::min(futures_, {}, &Future::next_input).next_input;
  inputs_.erase(inputs_.begin(), inputs_.begin() + static_cast<std::ptrdiff_t>(taken_by_all));
  for (Future& future : futures_) future.next_input -= taken_by_all;
  replan();
}

}  // namespace gammatwin
