#pragma once

#include <span>

#include "cpp/scenario/line_cursor.hpp"

namespace gammatwin {

/// Takes a whole line of any kind but `chip`, for a bench that holds `chips`.
Step parse_step(LineCursor& line, std::span<const ChipConfig> chips);

/// Throws `InputError` if there is none.
void require_a_chip(std::span<const ChipConfig> chips);

}  // namespace gammatwin
