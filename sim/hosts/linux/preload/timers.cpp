// The kernel's timers. They run in real time, whichever time the chips follow.

#include <sys/time.h>
#include <sys/timerfd.h>

#include <algorithm>

#include "sim/hosts/linux/preload/clocks.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/real_waits.hpp"

namespace gammatwin::preload {
namespace {

enum class TimerKind : std::uint8_t { alarm = 1, descriptor, posix };

std::uint64_t timer_name(TimerKind kind, std::uint64_t number = 0) {
  return number * 4 + static_cast<std::uint64_t>(kind);
}

/// Calls `set` with the flags and the setting that the kernel is to get.
template <typename Set>
int set_timer(std::uint64_t name, int flags, const itimerspec* wanted, Set set) {
  static_assert(TFD_TIMER_ABSTIME == TIMER_ABSTIME);
  if (wanted == nullptr || !is_valid(&wanted->it_value)) return set(flags, wanted);
  const itimerspec setting = *wanted;  // the old one may be written over it
  const Nanoseconds value = from_timespec(setting.it_value);
  const bool absolute = (flags & TIMER_ABSTIME) != 0 && value > Nanoseconds{0};
  // The timer does not say which clock it has, but no machine has been up for thirty years.
  const clockid_t clock =
      setting.it_value.tv_sec > 1'000'000'000 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
  if (timespec now{}; absolute && read_virtual_clock(CALL_SITE, clock, now)) {
    const Nanoseconds left = std::max(value - from_timespec(now), Nanoseconds{1});
    const itimerspec relative{setting.it_interval, to_timespec(left)};
    return set(0, &relative);
  }
  note_timer(name, absolute ? clock : wire::from_now, setting);
  return set(flags, wanted);
}

void note_alarm(std::chrono::microseconds first, std::chrono::microseconds period) {
  note_timer(timer_name(TimerKind::alarm), wire::from_now,
             {to_timespec(period), to_timespec(first)});
}

std::chrono::microseconds from_timeval(const timeval& time) {
  return std::chrono::duration_cast<std::chrono::microseconds>(
      from_timespec({time.tv_sec, time.tv_usec * 1000}));
}

}  // namespace

INTERPOSE(int, timerfd_settime, int timer, int flags, const itimerspec* wanted, itimerspec* old) {
  return set_timer(timer_name(TimerKind::descriptor, timer), flags, wanted,
                   [&](int how, const itimerspec* setting) {
                     return NEXT(timerfd_settime)(timer, how, setting, old);
                   });
}

INTERPOSE(int, timer_settime, timer_t timer, int flags, const itimerspec* wanted, itimerspec* old) {
  return set_timer(timer_name(TimerKind::posix, reinterpret_cast<std::uintptr_t>(timer)), flags,
                   wanted, [&](int how, const itimerspec* setting) {
                     return NEXT(timer_settime)(timer, how, setting, old);
                   });
}

INTERPOSE(int, setitimer, int which, const itimerval* wanted, itimerval* old) {
  if (which == ITIMER_REAL && wanted != nullptr) {
    note_alarm(from_timeval(wanted->it_value), from_timeval(wanted->it_interval));
  }
  return NEXT(setitimer)(which, wanted, old);
}

INTERPOSE(unsigned, alarm, unsigned seconds) {
  note_alarm(std::chrono::seconds{seconds}, {});
  return NEXT(alarm)(seconds);
}

INTERPOSE(unsigned, ualarm, unsigned first, unsigned period) {
  note_alarm(std::chrono::microseconds{first}, std::chrono::microseconds{period});
  return NEXT(ualarm)(first, period);
}

}  // namespace gammatwin::preload
