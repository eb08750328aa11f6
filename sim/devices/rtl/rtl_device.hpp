#pragma once

#include <memory>
#include <optional>

#include "sim/bench/device.hpp"

namespace gammatwin {

struct RtlOptions {
  int clock_mhz = 12;       ///< 12, 48 or 100
  Duration clock_phase{0};  ///< delays every clock edge; less than one period
  bool skip_idle = true;    ///< false clocks every cycle, with the same result
};

/// The Verilated core for `chip`. Without `mtp` it holds the RTL's own factory values.
std::unique_ptr<Device> make_rtl_device(const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                        const RtlOptions& options);

}  // namespace gammatwin
