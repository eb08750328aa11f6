#pragma once

#include <string>
#include <vector>

#include "cpp/report/result.hpp"

namespace gammatwin {

/// A word that a trial left otherwise than the clean pass did.
struct Difference {
  std::string text;         ///< "vcom MTP is 0x193, not 0x1f0"
  std::string expectation;  ///< "expect mtp vcom 0x1f0"
};

/// One for each such word: its MTP, or else its output, or else its register. Burn counts are left
/// out, since burning again is how a program recovers.
std::vector<Difference> differences(const Run& run, const Run& clean);

}  // namespace gammatwin
