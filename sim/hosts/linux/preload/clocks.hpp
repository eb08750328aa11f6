#pragma once

#include <ctime>

#include "sim/hosts/linux/preload/busy_loop.hpp"

namespace gammatwin::preload {

timespec real_time(clockid_t clock);

/// Gives false, and leaves `time` alone, if the server does not keep that clock or is gone.
bool read_virtual_clock(CallSite site, clockid_t clock, timespec& time);

}  // namespace gammatwin::preload
