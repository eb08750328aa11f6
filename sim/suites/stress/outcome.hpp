#pragma once

#include "sim/hosts/linux/program_run.hpp"

namespace gammatwin {

/// How a program bore one trial.
struct TrialOutcome {
  enum class Kind : std::uint8_t { recovered, failed_loudly, hung, silently_wrong, mismatch };
  Kind kind;
  std::string detail;

  Table::Mark mark() const;
};

std::string_view name_of(TrialOutcome::Kind kind);

/// `output` is the end of what the program printed.
TrialOutcome judge_trial(const ProgramRun& trial, const Run& clean, std::string_view output);

}  // namespace gammatwin
