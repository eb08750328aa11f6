#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "sim/bench/lockstep/target.hpp"

namespace gammatwin {

/// How far a timer may end early, and a change of supply, CE or CTL be seen early or late.
inline constexpr Duration tolerance{2'000};

/// Every state that a correct chip could be in. Nearly always there is one. Within `tolerance` of
/// a timer's end or an input's change the model forks, once for each order in which the chip may
/// have seen things. Forks that the chip contradicts are dropped, and equal ones merge.
class Futures {
 public:
  explicit Futures(const Model& model);

  /// Must be told at least `tolerance` ahead of `reach`.
  void expect_input(Time time, const Environment& environment);

  /// Forks for what may have happened by `time`, and applies what must have.
  void reach(Time time) {
    if (time >= first_fork_) fork(time);
  }

  template <typename Action>
  void apply(const Action& action) {
    for (Future& future : futures_) action(future.target);
  }

  /// To be called after an `apply` that may have started or stopped a timer.
  void replan();

  /// Keeps the futures that fit. If none does, it keeps them all and gives false.
  template <typename Predicate>
  bool keep(const Predicate& fits) {
    const auto misfit = [&](const Future& future) { return !fits(future.target); };
    if (std::ranges::all_of(futures_, misfit)) return false;
    if (futures_.size() > 1 && std::erase_if(futures_, misfit) > 0) replan();
    return true;
  }

  const Target& first() const { return futures_.front().target; }

  /// From when a timer or an input may show, and by when one must have.
  Time first_fork() const { return first_fork_; }
  Time first_due() const { return first_due_; }

  /// By when all timers, or all inputs, that some future has taken must show.
  Time timers_shown() const { return timers_shown_; }
  Time inputs_shown() const { return inputs_shown_; }

 private:
  struct Future {
    Target target;
    std::size_t next_input = 0;
    bool operator==(const Future&) const = default;
  };
  struct Input {
    Time time;
    Environment environment;
  };

  void fork(Time time);
  Time next_input_time(const Future& future) const;

  std::vector<Future> futures_;
  std::vector<Future> open_;
  std::deque<Input> inputs_;
  Time first_fork_ = never;
  Time first_due_ = never;
  Time timers_shown_ = long_ago;
  Time inputs_shown_ = long_ago;
};

}  // namespace gammatwin
