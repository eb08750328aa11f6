#pragma once

#include <optional>
#include <string>
#include <vector>

#include <gammatwin/state.hpp>

#include "cpp/rules/finding.hpp"

namespace gammatwin {

/// A check that did not hold.
struct Failure {
  enum class Kind : std::uint8_t { expectation, mismatch, program };
  Kind kind;
  Time time{};
  std::string origin;  ///< "panel.i2c:12"; empty without a scenario
  std::string message;  ///< may have several lines
};

struct ChipOutcome {
  ChipConfig config;
  ChipState before;
  ChipState after;
};

/// One scenario, program run, random case or recording.
struct Run {
  std::string name;
  Time duration{};
  std::uint64_t transfers = 0;
  std::uint64_t expectations = 0;
  Environment environment{};  ///< at the end
  std::vector<ChipOutcome> chips{};
  std::vector<Finding> findings{};
  std::vector<Failure> failures{};
  std::vector<std::string> notes{};  ///< what could not be judged, and other remarks
};

/// All that one command found. Every report is rendered from this.
struct Result {
  std::string command;  ///< "sim", "run", ...
  std::vector<Run> runs{};
};

}  // namespace gammatwin
