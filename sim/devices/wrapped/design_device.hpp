#pragma once

#include "sim/devices/wrapped/design.hpp"

namespace gammatwin {

/// A copy of the design on the bus, reset and given time to load. Its `state()` holds only the
/// outputs. It throws `InputError` when the design hangs or ends its simulation.
std::unique_ptr<Device> make_design_device(const Design& design, const ChipConfig& chip,
                                           const RtlOptions& options, const Aspects& aspects);

}  // namespace gammatwin
