// The clocks that a program reads, in virtual time.

#include <sys/time.h>
#include <sys/timerfd.h>

#include <algorithm>

#include "sim/hosts/linux/preload/alarm.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"

namespace gammatwin::preload {

INTERPOSE(int, clock_gettime, clockid_t clock, timespec* now) {
  const std::int64_t time =
      is_virtual(clock) ? ServerConnection().call({.verb = wire::Verb::clock, .command = clock})
                        : -1;
  if (time < 0) return NEXT(clock_gettime)(clock, now);
  *now = to_timespec(Nanoseconds{time});
  return 0;
}

INTERPOSE(int, gettimeofday, timeval* now, void* zone) {
  const int result = NEXT(gettimeofday)(now, zone);
  timespec exact{};
  if (is_virtual() && now != nullptr && twin_clock_gettime(CLOCK_REALTIME, &exact) == 0) {
    *now = {exact.tv_sec, exact.tv_nsec / 1000};
  }
  return result;
}

INTERPOSE(time_t, time, time_t* now) {
  timespec exact{};
  if (!is_virtual() || twin_clock_gettime(CLOCK_REALTIME, &exact) != 0) return NEXT(time)(now);
  if (now != nullptr) *now = exact.tv_sec;
  return exact.tv_sec;
}

INTERPOSE(int, timespec_get, timespec* now, int base) {
  if (!is_virtual() || base != TIME_UTC) return NEXT(timespec_get)(now, base);
  return twin_clock_gettime(CLOCK_REALTIME, now) == 0 ? base : 0;
}

// The kernel's timers run in real time, so they need the distance to a virtual moment.
INTERPOSE(int, timerfd_settime, int timer, int flags, const itimerspec* wanted, itimerspec* old) {
  if (!is_virtual() || (flags & TFD_TIMER_ABSTIME) == 0 || wanted == nullptr ||
      !is_valid(&wanted->it_value) || from_timespec(wanted->it_value) == Nanoseconds{0}) {
    return NEXT(timerfd_settime)(timer, flags, wanted, old);
  }
  // The timer does not say which clock it has, but no machine has been up for thirty years.
  timespec now{};
  twin_clock_gettime(wanted->it_value.tv_sec > 1'000'000'000 ? CLOCK_REALTIME : CLOCK_MONOTONIC,
                     &now);
  const Nanoseconds left = from_timespec(wanted->it_value) - from_timespec(now);
  const itimerspec relative{wanted->it_interval, to_timespec(std::max(left, Nanoseconds{1}))};
  return NEXT(timerfd_settime)(timer, 0, &relative, old);
}

}  // namespace gammatwin::preload
