#pragma once

#include "sim/devices/judged/terms.hpp"
#include "sim/hosts/random/random_case.hpp"

namespace gammatwin {

/// Narrows the cases to those that somebody else's chip can be judged by: short ones, for this
/// chip alone, that inject no fault, need no input that it lacks and meet no open point.
void narrow_to_datasheet(CaseSpace& space, const ChipConfig& chip, const Connections& connections);

}  // namespace gammatwin
