#pragma once

#include <string>

#include <gammatwin/state.hpp>

namespace gammatwin {

/// Whether the two agree in all that means something in their phase. The pointer is left out: it
/// shows in the next read.
bool same_state(const ChipState& rtl, const ChipState& model);

/// One line for each thing that differs, with what each side holds.
std::string describe_difference(Part part, const ChipState& rtl, const ChipState& model);

}  // namespace gammatwin
