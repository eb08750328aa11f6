#pragma once

#include <algorithm>

#include <gammatwin/detail/chip.hpp>

#include "cpp/model/register_map.hpp"

namespace gammatwin::detail {

/// The limits of VCOM on the 10-bit parts.
struct Window {
  Code low;
  Code high;

  /// In an inverted window the upper limit wins (WIN-1).
  Code clamp(Code value) const { return std::min(std::max(value, low), high); }
  bool inverted() const { return low > high; }
  bool holds(Code value) const { return low <= value && value <= high; }
};

/// The limits that the host would read back (WIN-2).
inline Window window_of(const Chip& chip) {
  return {chip.state.registers[chip.map->vcom_min], chip.state.registers[chip.map->vcom_max]};
}

}  // namespace gammatwin::detail
