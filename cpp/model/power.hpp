#pragma once

#include <gammatwin/detail/chip.hpp>

namespace gammatwin::detail {

/// Below this much DVDD a chip is in reset (PWR-1).
inline constexpr Voltage reset_threshold = millivolts(2'400);

/// The least AVDD at which the outputs are on (PWR-3).
constexpr Voltage output_supply(Family family) {
  return millivolts(family == Family::max9660 ? 7'000 : 8'000);
}

/// Follows a change of `chip.environment`.
void sense_environment(Chip& chip, Time time);

/// The power-up load is over.
void end_load(Chip& chip);

}  // namespace gammatwin::detail
