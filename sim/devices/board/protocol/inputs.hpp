#pragma once

#include <gammatwin/state.hpp>

#include "sim/devices/board/protocol/protocol.hpp"

/// The board knows its analog inputs only as comparator bits.
namespace gammatwin::fixture {

/// What the comparators of `part` make of `environment`, as the inputs register would hold it.
Word input_bits(Part part, const Environment& environment);

/// The levels in `presumed` where they agree with `bits`, and typical ones where they do not.
Environment environment_of(Part part, Word bits, const Environment& presumed);

}  // namespace gammatwin::fixture
