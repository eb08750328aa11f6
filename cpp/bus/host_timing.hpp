#pragma once

#include <gammatwin/units.hpp>

namespace gammatwin {

/// How a host shapes the bus. The defaults are 400 kHz, within every limit of the datasheets.
///
///            |<- high ->|<- fall ->|<- low ->|<- rise ->|
///     SCL  __/¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯¯\____________________/¯¯   as the chips see it
///     SDA  ==================X=============================
///                       |<-->| data_hold - skew
struct HostTiming {
  Duration low{1'500};
  Duration high{1'000};
  Duration rise{0};
  Duration fall{0};
  Duration data_hold{300};
  Duration skew{0};  ///< moves the host's data edges this much earlier
  Duration start_hold{1'000};
  Duration start_setup{1'000};
  Duration stop_setup{1'000};
  Duration bus_free{1'500};
  Duration chatter{0};  ///< each SCL edge bounces in 20 ns pulses for this long
  bool operator==(const HostTiming&) const = default;

  using Parameter = Duration HostTiming::*;

  /// The defaults, stretched or squeezed to another clock rate.
  static HostTiming at_rate(std::int64_t hertz);
};

}  // namespace gammatwin
