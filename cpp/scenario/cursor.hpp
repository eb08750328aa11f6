#pragma once

#include <vector>

#include "cpp/scenario/scenario.hpp"

namespace gammatwin {

/// Walks a scenario's lines through its loops.
class Cursor {
 public:
  explicit Cursor(const std::vector<Line>& lines) : lines_(lines) {}

  /// The next line to play, which is never `repeat` or `end`; null after the last.
  const Line* next() {
    while (at_ < lines_.size()) {
      const Line& line = lines_[at_++];
      if (const auto* repeat = std::get_if<step::Repeat>(&line.step)) {
        loops_.push_back({at_, skipping() ? 0 : repeat->count});
      } else if (!std::holds_alternative<step::End>(line.step)) {
        if (!skipping()) return &line;
      } else if (skipping() || --loops_.back().passes_left == 0) {
        loops_.pop_back();
      } else {
        at_ = loops_.back().first_line;
      }
    }
    return nullptr;
  }

 private:
  struct Loop {
    std::size_t first_line;
    std::uint64_t passes_left;
  };

  bool skipping() const { return !loops_.empty() && loops_.back().passes_left == 0; }

  const std::vector<Line>& lines_;
  std::size_t at_ = 0;
  std::vector<Loop> loops_;
};

}  // namespace gammatwin
