#pragma once

#include "sim/devices/wrapped/design.hpp"
#include "sim/hosts/session.hpp"

namespace gammatwin::conform {

struct Options {
  /// For the replay of each failure. It has the one chip, and says whether to skip idle time.
  SessionOptions session;
  std::filesystem::path folder;     ///< for the scenarios and waveforms of failures
  std::vector<std::string> only{};  ///< behaviours, or kinds such as "BUS"; all if empty
  std::vector<std::string> skipped{};
  unsigned jobs = 1;
};

/// Holds the design to each numbered behaviour of the chip. The result has a row for each, and a
/// run for each that fails. It does not depend on `jobs`. Throws `InputError`.
Result hold_to_datasheet(const Design& design, const Options& options);

}  // namespace gammatwin::conform
