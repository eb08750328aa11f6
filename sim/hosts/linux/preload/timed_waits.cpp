// Waits for locks, conditions and signals, in virtual time. These cannot watch a descriptor, so
// they wait in slices of real time, and look at an `Alarm` in between.

#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>

#include <algorithm>
#include <cstdarg>

#include "sim/hosts/linux/preload/alarm.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"

namespace gammatwin::preload {
namespace {

using namespace std::chrono_literals;

/// `wait` takes a limit of the same kind as `limit`, and gives 0 or an errno.
template <typename Wait>
int wait_in_slices(std::int64_t clock, const timespec* limit, Wait wait) {
  const bool relative = clock == wire::from_now;
  if (!is_virtual(relative ? CLOCK_MONOTONIC : static_cast<clockid_t>(clock)) || !is_valid(limit)) {
    return wait(limit);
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

int error_of(long result) { return result < 0 ? errno : 0; }

/// A condition can be signalled between two slices, when nobody is waiting for it. Conditions
/// that share a counter only wake each other spuriously, as they may.
std::atomic<unsigned>& signals_to(const pthread_cond_t* condition) {
  static std::atomic<unsigned> counters[1021];
  return counters[reinterpret_cast<std::uintptr_t>(condition) % std::size(counters)];
}

/// Before glibc 2.36, dlsym finds an older kind of condition than programs use.
constexpr const char* conditions = "GLIBC_2.3.2";

}  // namespace

INTERPOSE(int, pthread_cond_signal, pthread_cond_t* condition) {
  if (is_virtual()) ++signals_to(condition);
  return next<twin_pthread_cond_signal>("pthread_cond_signal", conditions)(condition);
}

INTERPOSE(int, pthread_cond_broadcast, pthread_cond_t* condition) {
  if (is_virtual()) ++signals_to(condition);
  return next<twin_pthread_cond_broadcast>("pthread_cond_broadcast", conditions)(condition);
}

INTERPOSE(int, pthread_cond_clockwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
          clockid_t clock, const timespec* limit) {
  const unsigned before = signals_to(condition);
  return wait_in_slices(clock, limit, [&](const timespec* end) {
    const int error = NEXT(pthread_cond_clockwait)(condition, mutex, clock, end);
    return error == ETIMEDOUT && signals_to(condition) != before ? 0 : error;
  });
}

INTERPOSE(int, pthread_cond_timedwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
          const timespec* limit) {
  if (!is_virtual()) {
    return next<twin_pthread_cond_timedwait>("pthread_cond_timedwait", conditions)(condition, mutex,
                                                                                   limit);
  }
  // glibc has no call that gives a condition's clock, and keeps it in this bit.
  const bool monotonic = (condition->__data.__wrefs & 2U) != 0;
  return twin_pthread_cond_clockwait(condition, mutex, monotonic ? CLOCK_MONOTONIC : CLOCK_REALTIME,
                                     limit);
}

INTERPOSE(int, pthread_mutex_clocklock, pthread_mutex_t* mutex, clockid_t clock,
          const timespec* limit) {
  return wait_in_slices(clock, limit, [&](const timespec* end) {
    return NEXT(pthread_mutex_clocklock)(mutex, clock, end);
  });
}

INTERPOSE(int, pthread_mutex_timedlock, pthread_mutex_t* mutex, const timespec* limit) {
  return wait_in_slices(CLOCK_REALTIME, limit, [&](const timespec* end) {
    return NEXT(pthread_mutex_timedlock)(mutex, end);
  });
}

INTERPOSE(int, sem_clockwait, sem_t* semaphore, clockid_t clock, const timespec* limit) {
  return with_errno(-wait_in_slices(clock, limit, [&](const timespec* end) {
    return error_of(NEXT(sem_clockwait)(semaphore, clock, end));
  }));
}

INTERPOSE(int, sem_timedwait, sem_t* semaphore, const timespec* limit) {
  return with_errno(-wait_in_slices(CLOCK_REALTIME, limit, [&](const timespec* end) {
    return error_of(NEXT(sem_timedwait)(semaphore, end));
  }));
}

INTERPOSE(int, sigtimedwait, const sigset_t* signals, siginfo_t* details, const timespec* limit) {
  int signal = 0;
  const int error = wait_in_slices(wire::from_now, limit, [&](const timespec* end) {
    signal = NEXT(sigtimedwait)(signals, details, end);
    return error_of(signal) == EAGAIN ? ETIMEDOUT : error_of(signal);
  });
  return error == 0 ? signal : with_errno(error == ETIMEDOUT ? -EAGAIN : -error);
}

// C++ futures and Rust's locks wait on a futex by themselves.
long twin_syscall(long number, ...) {
  va_list rest;
  va_start(rest, number);
  long word[6];
  for (long& each : word) each = va_arg(rest, long);
  va_end(rest);
  const auto call = [&](auto fourth) {
    return NEXT(syscall)(number, word[0], word[1], word[2], fourth, word[4], word[5]);
  };
  const int operation = static_cast<int>(word[1]) & FUTEX_CMD_MASK;
  if (number != SYS_futex || (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET)) {
    return call(word[3]);
  }
  const clockid_t clock = (word[1] & FUTEX_CLOCK_REALTIME) != 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): system calls take pointers as words.
  const auto* const limit = reinterpret_cast<const timespec*>(word[3]);
  return with_errno(-wait_in_slices(operation == FUTEX_WAIT ? wire::from_now : clock, limit,
                                    [&](const timespec* end) { return error_of(call(end)); }));
}

}  // namespace gammatwin::preload
