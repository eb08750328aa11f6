#pragma once

#include <string>
#include <vector>

#include "cpp/rules/goal_miss.hpp"

namespace gammatwin::rules {

/// `goal-missed`, for one chip.
class GoalCheck final : public WriteHistory {
 public:
  /// `goal` and `start` outlive it.
  GoalCheck(CheckedChip& chip, const Goal& goal, const GoalWords<GoalValue>& values,
            const KnownState& start)
      : WriteHistory(chip), goal_(goal), values_(values), start_(start) {}

  void on_environment(const Environment& before) override;

  /// The run is over. The chips are judged together, as one may have been sent another's codes.
  static void judge(std::span<GoalCheck* const> checks);

  /// The goal as codes, at the supplies that the outputs last had.
  GoalWords<Code> codes() const;
  /// What a recording has not shown, so that `judge` had to leave it out.
  WordSet unjudged() const { return unjudged_; }

 private:
  GoalWords<GoalTarget> targets() const;
  GoalMiss compare();
  void compare_output(GoalMiss& miss, std::size_t word);
  void compare_stored(GoalMiss& miss, std::size_t word);
  /// Whether a window that the recording has not shown is likely to have limited this code.
  bool may_be_clamped(std::size_t word, Code code) const;
  Wording describe(const GoalMiss& miss, const std::vector<GoalCause>& causes) const;

  /// One line of the finding's table.
  struct Row {
    std::string what;
    std::string wanted;
    std::string got;
  };
  std::vector<Row> rows_of(const GoalMiss& miss) const;
  std::string level_text(std::size_t word, Code code) const;

  const Goal& goal_;
  GoalWords<GoalValue> values_;
  const KnownState& start_;
  /// Where the goal states none, as they were when the outputs were last on.
  Environment supplies_ = goal_.supplies({});
  WordSet unjudged_ = 0;
};

}  // namespace gammatwin::rules
