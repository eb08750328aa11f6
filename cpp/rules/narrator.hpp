#pragma once

#include <string>

#include "cpp/rules/watch.hpp"

namespace gammatwin::rules {

/// One transfer in the chips' terms, as it grows.
struct Narration {
  bool wanted = false;
  std::string text;
};

/// Adds what its chip does to `narration`, which outlives it.
std::unique_ptr<Watch> narrate(Subject& subject, Narration& narration);

}  // namespace gammatwin::rules
