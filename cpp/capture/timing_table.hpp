#pragma once

#include <optional>
#include <span>

#include "cpp/bus/timing_meter.hpp"
#include "cpp/report/result.hpp"

namespace gammatwin {

/// The worst measurement of each parameter beside the limit that `chips` have for it.
Table timing_table(const TimingMeter& meter, std::span<const ChipConfig> chips);

/// Names the parameters that the sample rate left unjudged, if there are any.
std::optional<std::string> unjudged_timing(const TimingMeter& meter,
                                           std::span<const ChipConfig> chips);

}  // namespace gammatwin
