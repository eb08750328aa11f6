#pragma once

#include "sim/suites/stress/survey.hpp"
#include "sim/suites/stress/trial.hpp"

namespace gammatwin {

struct Plan {
  std::vector<Trial> trials;
  std::vector<std::string> notes;
};

/// Each other corner, undefined-bit value and adapter, then each fault at each place where it
/// applies. A fault with more than `most_places` gets that many, spread evenly.
Plan plan_trials(const ProgramOptions& clean, const Survey& survey, std::size_t most_places);

}  // namespace gammatwin
