// Timed waits for locks, signals and futexes.

#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/stat.h>

#include <cstdarg>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/slices.hpp"

namespace gammatwin::preload {
namespace {

int error_of(long result) { return result < 0 ? errno : 0; }

}  // namespace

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

// C++ futures and Rust's locks wait on a futex by themselves, and Node makes its own `statx`.
long twin_syscall(long number, ...) {
  va_list rest;
  va_start(rest, number);
  long word[6];
  for (long& each : word) each = va_arg(rest, long);
  va_end(rest);
  if (number == SYS_statx) {
    // NOLINTBEGIN(performance-no-int-to-ptr)
    return statx(static_cast<int>(word[0]), reinterpret_cast<const char*>(word[1]),
                 static_cast<int>(word[2]), static_cast<unsigned>(word[3]),
                 reinterpret_cast<struct statx*>(word[4]));
    // NOLINTEND(performance-no-int-to-ptr)
  }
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
