// Timed waits for conditions. A JVM has half a dozen under way at all times, so in virtual time
// they wait for a bell, which a signal or the server rings, and not in slices.

#include <linux/futex.h>
#include <pthread.h>

#include <climits>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/shared_page.hpp"
#include "sim/hosts/linux/preload/slices.hpp"

namespace gammatwin::preload {
namespace {

/// Conditions that share an entry only wake each other spuriously, as they may.
struct ConditionEntry {
  std::atomic<unsigned> signals{0};
  std::atomic<unsigned> waiters{0};
};
constinit ConditionEntry entries[wire::bell_count];

std::size_t bell_of(const pthread_cond_t* condition) {
  return reinterpret_cast<std::uintptr_t>(condition) % wire::bell_count;
}

// glibc has no calls that give a condition's attributes, and keeps them in these bits.
bool is_between_processes(const pthread_cond_t* condition) {
  return (condition->__data.__wrefs & 1U) != 0;
}

clockid_t clock_of(const pthread_cond_t* condition) {
  return (condition->__data.__wrefs & 2U) != 0 ? CLOCK_MONOTONIC : CLOCK_REALTIME;
}

void note_signal(const pthread_cond_t* condition) {
  if (!is_virtual()) return;
  const std::size_t bell = bell_of(condition);
  ++entries[bell].signals;
  if (entries[bell].waiters == 0) return;
  std::atomic<std::uint32_t>& futex = shared_page()->bells[bell];
  ++futex;
  kernel(SYS_futex, &futex, FUTEX_WAKE, INT_MAX);
}

int wait_for_bell(std::size_t bell, unsigned signals_before, pthread_mutex_t* mutex,
                  const Alarm& alarm) {
  ConditionEntry& entry = entries[bell];
  std::atomic<std::uint32_t>& futex = shared_page()->bells[bell];
  int error = 0;
  while (error == 0 && entry.signals == signals_before) {
    pthread_testcancel();
    ++entry.waiters;
    const std::uint32_t rings = futex;
    if (alarm.has_rung()) error = ETIMEDOUT;
    if (error == 0 && entry.signals == signals_before) {
      // Neither `pthread_cancel` nor a server that has been killed rings the bell.
      const timespec look_again = to_timespec(std::chrono::milliseconds{100});
      error = pthread_mutex_unlock(mutex);
      if (error == 0) kernel(SYS_futex, &futex, FUTEX_WAIT, rings, &look_again);
      if (error == 0) error = pthread_mutex_lock(mutex);
    }
    --entry.waiters;
  }
  return error;
}

/// Before glibc 2.36, dlsym finds an older kind of condition than programs use.
constexpr const char* condition_version = "GLIBC_2.3.2";

}  // namespace

INTERPOSE(int, pthread_cond_signal, pthread_cond_t* condition) {
  note_signal(condition);
  return next<twin_pthread_cond_signal>("pthread_cond_signal", condition_version)(condition);
}

INTERPOSE(int, pthread_cond_broadcast, pthread_cond_t* condition) {
  note_signal(condition);
  return next<twin_pthread_cond_broadcast>("pthread_cond_broadcast", condition_version)(condition);
}

INTERPOSE(int, pthread_cond_clockwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
          clockid_t clock, const timespec* limit) {
  const std::size_t bell = bell_of(condition);
  const unsigned signals_before = entries[bell].signals;
  if (is_virtual(clock) && is_valid(limit) && !is_between_processes(condition) &&
      shared_page() != nullptr) {
    const Alarm alarm(wire::Verb::watch, {clock, from_timespec(*limit)},
                      static_cast<std::int64_t>(bell));
    if (alarm) return wait_for_bell(bell, signals_before, mutex, alarm);
  }
  return wait_in_slices(clock, limit, [&](const timespec* end) {
    // It can be signalled between two slices, when nobody is waiting for it.
    const int error = NEXT(pthread_cond_clockwait)(condition, mutex, clock, end);
    return error == ETIMEDOUT && entries[bell].signals != signals_before ? 0 : error;
  });
}

INTERPOSE(int, pthread_cond_timedwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
          const timespec* limit) {
  return twin_pthread_cond_clockwait(condition, mutex, clock_of(condition), limit);
}

}  // namespace gammatwin::preload
