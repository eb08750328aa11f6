#pragma once

#include <string>

#include "cpp/rules/check.hpp"

namespace gammatwin::rules {

/// One transfer in the chips' terms, as it grows.
struct Narration {
  bool wanted = false;
  std::string text;
};

/// Adds what its chip does to `narration`, which outlives it.
std::unique_ptr<Check> make_narrator(CheckedChip& chip, Narration& narration);

}  // namespace gammatwin::rules
