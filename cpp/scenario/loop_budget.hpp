#pragma once

#include <optional>
#include <vector>

#include "cpp/scenario/scenario.hpp"

namespace gammatwin {

/// Pairs each `repeat` with its `end`, and holds a scenario to the limits without playing it.
class LoopBudget {
 public:
  /// Throws `InputError` at the first line that goes past a limit.
  void add(const Line& line);

  /// The line of the innermost `repeat` that has no `end` yet.
  std::optional<int> open_loop() const;

 private:
  struct Loop {
    int line;
    double plays;  ///< of each line in it, through all outer loops
  };

  std::vector<Loop> loops_;
  double steps_ = 0;
  double nanoseconds_ = 0;
  std::size_t lines_ = 0;
  std::size_t data_bytes_ = 0;
};

}  // namespace gammatwin
