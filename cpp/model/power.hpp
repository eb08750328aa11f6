#pragma once

#include <gammatwin/detail/chip.hpp>

namespace gammatwin::detail {

/// Follows a change of `chip.environment`.
void sense_environment(Chip& chip, Time time);

/// The power-up load is over.
void end_load(Chip& chip);

}  // namespace gammatwin::detail
