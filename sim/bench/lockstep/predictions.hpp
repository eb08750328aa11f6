#pragma once

#include <algorithm>
#include <vector>

#include "sim/bench/lockstep/target.hpp"

namespace gammatwin {

/// How far a timer may end early, and a change of supply, CE or CTL be seen early or late.
inline constexpr Duration tolerance{2'000};

/// Every state that a correct chip could be in. Nearly always there is one. Within `tolerance` of
/// a timer's end or an input's change the model forks, once for each order in which the chip may
/// have seen things. Forks that the chip contradicts are dropped, and equal ones merge.
class Predictions {
 public:
  explicit Predictions(const Model& model);

  /// Must be told at least `tolerance` ahead of `reach`.
  void expect_input(Time time, const Environment& environment);

  /// Forks for what may have happened by `time`, and applies what must have.
  void reach(Time time) {
    if (time >= first_fork_) fork(time);
  }

  template <typename Action>
  void apply(const Action& action) {
    for (Prediction& prediction : predictions_) action(prediction.target);
  }

  /// To be called after an `apply` that may have started or stopped a timer.
  void replan();

  /// Keeps the predictions that fit. If none does, it keeps them all and gives false.
  template <typename Predicate>
  bool keep(const Predicate& fits) {
    if (predictions_.size() == 1) return fits(first());
    const auto misfit = [&](const Prediction& prediction) { return !fits(prediction.target); };
    if (std::ranges::all_of(predictions_, misfit)) return false;
    if (std::erase_if(predictions_, misfit) > 0) replan();
    return true;
  }

  const Target& first() const { return predictions_.front().target; }

  /// The earliest time at which the chip may react to its next timer or input.
  Time first_fork() const { return first_fork_; }
  /// The time by which it must have reacted to one of them.
  Time first_due() const { return first_due_; }

  /// By when the chip must show every timer, or every input, that some prediction has taken.
  Time timers_shown() const { return timers_shown_; }
  Time inputs_shown() const { return inputs_shown_; }

 private:
  struct Prediction {
    Target target;
    std::size_t next_input = 0;  ///< the first of `inputs_` that it has not taken
    bool operator==(const Prediction&) const = default;
  };
  struct Input {
    Time time;
    Environment environment;
  };

  void fork(Time time);
  Time next_input_time(const Prediction& prediction) const;

  std::vector<Prediction> predictions_;
  std::vector<Prediction> unexplored_;  ///< the work list of `fork`, kept for its memory
  std::vector<Input> inputs_;
  Time first_fork_ = never;
  Time first_due_ = never;
  Time timers_shown_ = long_ago;
  Time inputs_shown_ = long_ago;
};

}  // namespace gammatwin
