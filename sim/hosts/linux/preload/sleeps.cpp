// Sleeps, and waits for descriptors, in virtual time. Each waits for an `Alarm`'s descriptor too.

#include <alloca.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include <algorithm>

#include "sim/hosts/linux/preload/alarm.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"

namespace gammatwin::preload {

/// A call that does not wait, or has no time limit, is the same in any time.
static bool waits_virtually(const timespec* limit) {
  return is_virtual() && is_valid(limit) && from_timespec(*limit) > Nanoseconds{0};
}

INTERPOSE(int, ppoll, pollfd* files, nfds_t count, const timespec* limit, const sigset_t* mask) {
  constexpr nfds_t most_on_the_stack = 4096;
  if (!waits_virtually(limit) || count > most_on_the_stack) {
    return NEXT(ppoll)(files, count, limit, mask);
  }
  const Alarm alarm(count == 0 ? wire::Verb::sleep : wire::Verb::watch,
                    {wire::from_now, from_timespec(*limit)});
  if (!alarm) return NEXT(ppoll)(files, count, limit, mask);
  auto* const all = static_cast<pollfd*>(alloca((count + 1) * sizeof(pollfd)));
  *std::copy_n(files, count, all) = {alarm.descriptor(), POLLIN, 0};
  const int ready = NEXT(ppoll)(all, count + 1, nullptr, mask);
  std::copy_n(all, count, files);
  return ready > 0 && all[count].revents != 0 ? ready - 1 : ready;
}

INTERPOSE(int, poll, pollfd* files, nfds_t count, int milliseconds) {
  if (!is_virtual() || milliseconds <= 0) return NEXT(poll)(files, count, milliseconds);
  const timespec limit = to_timespec(std::chrono::milliseconds{milliseconds});
  return twin_ppoll(files, count, &limit, nullptr);
}

INTERPOSE(int, __poll_chk, pollfd* files, nfds_t count, int milliseconds, size_t room) {
  return count <= room / sizeof(pollfd) ? twin_poll(files, count, milliseconds)
                                        : NEXT(__poll_chk)(files, count, milliseconds, room);
}

INTERPOSE(int, __ppoll_chk, pollfd* files, nfds_t count, const timespec* limit,
          const sigset_t* mask, size_t room) {
  return count <= room / sizeof(pollfd) ? twin_ppoll(files, count, limit, mask)
                                        : NEXT(__ppoll_chk)(files, count, limit, mask, room);
}

INTERPOSE(int, epoll_pwait, int set, epoll_event* events, int room, int milliseconds,
          const sigset_t* mask) {
  if (is_virtual() && milliseconds > 0) {
    pollfd file{set, POLLIN, 0};
    const timespec limit = to_timespec(std::chrono::milliseconds{milliseconds});
    if (twin_ppoll(&file, 1, &limit, mask) < 0) return -1;
    milliseconds = 0;
  }
  return NEXT(epoll_pwait)(set, events, room, milliseconds, mask);
}

INTERPOSE(int, epoll_wait, int set, epoll_event* events, int room, int milliseconds) {
  return is_virtual() ? twin_epoll_pwait(set, events, room, milliseconds, nullptr)
                      : NEXT(epoll_wait)(set, events, room, milliseconds);
}

static int select_virtually(int count, fd_set* reads, fd_set* writes, fd_set* errors,
                            timespec& limit, const sigset_t* mask);

INTERPOSE(int, pselect, int count, fd_set* reads, fd_set* writes, fd_set* errors,
          const timespec* limit, const sigset_t* mask) {
  if (!waits_virtually(limit)) return NEXT(pselect)(count, reads, writes, errors, limit, mask);
  timespec left = *limit;
  return select_virtually(count, reads, writes, errors, left, mask);
}

INTERPOSE(int, select, int count, fd_set* reads, fd_set* writes, fd_set* errors, timeval* limit) {
  timespec left{};
  if (limit != nullptr) {
    left = {limit->tv_sec + limit->tv_usec / 1'000'000, limit->tv_usec % 1'000'000 * 1000};
  }
  if (!waits_virtually(&left)) return NEXT(select)(count, reads, writes, errors, limit);
  const int ready = select_virtually(count, reads, writes, errors, left, nullptr);
  *limit = {left.tv_sec, left.tv_nsec / 1000};
  return ready;
}

/// Leaves the time that was left in `limit`.
static int select_virtually(int count, fd_set* reads, fd_set* writes, fd_set* errors,
                            timespec& limit, const sigset_t* mask) {
  Alarm alarm(count == 0 ? wire::Verb::sleep : wire::Verb::watch,
              {wire::from_now, from_timespec(limit)});
  if (!alarm || count < 0 || std::max(count - 1, alarm.descriptor()) >= FD_SETSIZE) {
    alarm.cancel();
    return NEXT(pselect)(count, reads, writes, errors, &limit, mask);
  }
  // The caller's sets need be no longer than `count`.
  fd_set* const given[] = {reads, writes, errors};
  fd_set sets[3]{};
  for (int i = 0; i < 3; ++i) {
    for (int file = 0; given[i] != nullptr && file < count; ++file) {
      if (FD_ISSET(file, given[i])) FD_SET(file, &sets[i]);
    }
  }
  FD_SET(alarm.descriptor(), &sets[0]);
  const int ready = NEXT(pselect)(std::max(count, alarm.descriptor() + 1), &sets[0], &sets[1],
                                  &sets[2], nullptr, mask);
  limit = to_timespec(alarm.cancel());
  if (ready < 0) return ready;
  for (int i = 0; i < 3; ++i) {
    for (int file = 0; given[i] != nullptr && file < count; ++file) {
      if (!FD_ISSET(file, &sets[i])) FD_CLR(file, given[i]);
    }
  }
  return FD_ISSET(alarm.descriptor(), &sets[0]) ? ready - 1 : ready;
}

INTERPOSE(int, clock_nanosleep, clockid_t clock, int flags, const timespec* time, timespec* left) {
  if (!is_virtual(clock) || !waits_virtually(time)) {
    return NEXT(clock_nanosleep)(clock, flags, time, left);
  }
  const bool absolute = (flags & TIMER_ABSTIME) != 0;
  Alarm alarm(wire::Verb::sleep, {absolute ? clock : wire::from_now, from_timespec(*time)});
  if (!alarm) return NEXT(clock_nanosleep)(clock, flags, time, left);
  pollfd server{alarm.descriptor(), POLLIN, 0};
  if (NEXT(poll)(&server, 1, -1) > 0) {
    alarm.acknowledge();
    return 0;
  }
  const Nanoseconds rest = alarm.cancel();
  if (left != nullptr && !absolute) *left = to_timespec(rest);
  return EINTR;
}

INTERPOSE(int, nanosleep, const timespec* time, timespec* left) {
  if (!is_virtual()) return NEXT(nanosleep)(time, left);
  return with_errno(-twin_clock_nanosleep(CLOCK_MONOTONIC, 0, time, left));
}

INTERPOSE(int, usleep, unsigned microseconds) {
  if (!is_virtual()) return NEXT(usleep)(microseconds);
  const timespec time = to_timespec(std::chrono::microseconds{microseconds});
  return twin_nanosleep(&time, nullptr);
}

INTERPOSE(unsigned, sleep, unsigned seconds) {
  if (!is_virtual()) return NEXT(sleep)(seconds);
  timespec time = to_timespec(std::chrono::seconds{seconds});
  return twin_nanosleep(&time, &time) == 0 ? 0 : static_cast<unsigned>(time.tv_sec);
}

INTERPOSE(int, thrd_sleep, const timespec* time, timespec* left) {
  const int error = twin_clock_nanosleep(CLOCK_REALTIME, 0, time, left);
  return error == 0 ? 0 : error == EINTR ? -1 : -2;
}

}  // namespace gammatwin::preload
