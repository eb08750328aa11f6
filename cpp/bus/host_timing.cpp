#include "cpp/bus/host_timing.hpp"

#include <algorithm>

namespace gammatwin {

HostTiming HostTiming::at_rate(std::int64_t hertz) {
  // Rounding the period up keeps the rate at or below the one asked for.
  const Duration period{(std::nano::den + hertz - 1) / hertz};
  HostTiming timing;
  timing.high = timing.start_hold = timing.start_setup = timing.stop_setup = period * 2 / 5;
  timing.low = timing.bus_free = period - timing.high;
  timing.data_hold = std::min(timing.data_hold, timing.low / 5);
  return timing;
}

}  // namespace gammatwin
