#pragma once

#include <algorithm>
#include <cerrno>

#include "sim/hosts/linux/preload/clocks.hpp"
#include "sim/hosts/linux/preload/real_waits.hpp"

namespace gammatwin::preload {

/// For a timed wait that cannot watch a descriptor. In virtual time it waits in slices of real
/// time, and looks at an `Alarm` in between. `wait` takes a limit of the same kind as `limit`, and
/// gives 0 or an errno.
template <typename Wait>
int wait_in_slices(std::int64_t clock, const timespec* limit, Wait wait) {
  using namespace std::chrono_literals;
  const bool relative = clock == wire::from_now;
  if (!is_virtual(relative ? CLOCK_MONOTONIC : static_cast<clockid_t>(clock)) || !is_valid(limit)) {
    const RealWait counted(wire::Verb::watch, clock, limit);
    const int error = wait(limit);
    counted.finish(error == ETIMEDOUT);
    return error;
  }
  const Alarm alarm(wire::Verb::watch, {clock, from_timespec(*limit)});
  if (!alarm) return wait(limit);
  for (Nanoseconds slice = 200us;; slice = std::min<Nanoseconds>(2 * slice, 20ms)) {
    const timespec start = relative ? timespec{} : real_time(static_cast<clockid_t>(clock));
    const timespec end = to_timespec(from_timespec(start) + slice);
    const int error = wait(&end);
    if (error != ETIMEDOUT || alarm.has_rung()) return error;
  }
}

}  // namespace gammatwin::preload
