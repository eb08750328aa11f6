// Sleeps, and waits for descriptors. In virtual time each waits for an `Alarm`'s descriptor too.

#include <alloca.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include <algorithm>

#include "sim/hosts/linux/preload/alarm.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/real_waits.hpp"

namespace gammatwin::preload {

/// A call that does not wait, or has no time limit, is the same in any time.
static bool waits_virtually(const timespec* limit) {
  return is_virtual() && is_valid(limit) && from_timespec(*limit) > Nanoseconds{0};
}

/// With no descriptors to wait for, the call is a sleep.
static wire::Verb verb_for(bool has_descriptors) {
  return has_descriptors ? wire::Verb::watch : wire::Verb::sleep;
}

/// `wait` is the C library's call, which gives zero if it runs out.
template <typename Wait>
static int wait_really(wire::Verb verb, const timespec* limit, Wait wait) {
  const RealWait counted(verb, wire::from_now, limit);
  const int result = wait();
  counted.finish(result == 0);
  return result;
}

/// A negative number, which means no limit, gives an invalid time.
static timespec from_milliseconds(int count) {
  return to_timespec(std::chrono::milliseconds{count});
}

INTERPOSE(int, ppoll, pollfd* files, nfds_t count, const timespec* limit, const sigset_t* mask) {
  constexpr nfds_t most_on_the_stack = 4096;
  if (!waits_virtually(limit) || count > most_on_the_stack) {
    return wait_really(verb_for(count != 0), limit,
                       [&] { return NEXT(ppoll)(files, count, limit, mask); });
  }
  const Alarm alarm(verb_for(count != 0), {wire::from_now, from_timespec(*limit)});
  if (!alarm) return NEXT(ppoll)(files, count, limit, mask);
  auto* const all = static_cast<pollfd*>(alloca((count + 1) * sizeof(pollfd)));
  *std::copy_n(files, count, all) = {alarm.descriptor(), POLLIN, 0};
  const int ready = NEXT(ppoll)(all, count + 1, nullptr, mask);
  std::copy_n(all, count, files);
  return ready > 0 && all[count].revents != 0 ? ready - 1 : ready;
}

INTERPOSE(int, poll, pollfd* files, nfds_t count, int milliseconds) {
  const timespec limit = from_milliseconds(milliseconds);
  if (waits_virtually(&limit)) return twin_ppoll(files, count, &limit, nullptr);
  return wait_really(verb_for(count != 0), &limit,
                     [&] { return NEXT(poll)(files, count, milliseconds); });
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

/// `wait` is the C library's call.
template <typename Wait>
static int wait_for_set(int set, epoll_event* events, int room, const timespec* limit,
                        const sigset_t* mask, Wait wait) {
  if (!waits_virtually(limit)) return wait_really(wire::Verb::watch, limit, wait);
  pollfd file{set, POLLIN, 0};
  return twin_ppoll(&file, 1, limit, mask) < 0 ? -1 : epoll_pwait(set, events, room, 0, mask);
}

INTERPOSE(int, epoll_wait, int set, epoll_event* events, int room, int milliseconds) {
  const timespec limit = from_milliseconds(milliseconds);
  return wait_for_set(set, events, room, &limit, nullptr,
                      [&] { return NEXT(epoll_wait)(set, events, room, milliseconds); });
}

INTERPOSE(int, epoll_pwait, int set, epoll_event* events, int room, int milliseconds,
          const sigset_t* mask) {
  const timespec limit = from_milliseconds(milliseconds);
  return wait_for_set(set, events, room, &limit, mask,
                      [&] { return NEXT(epoll_pwait)(set, events, room, milliseconds, mask); });
}

INTERPOSE(int, epoll_pwait2, int set, epoll_event* events, int room, const timespec* limit,
          const sigset_t* mask) {
  return wait_for_set(set, events, room, limit, mask,
                      [&] { return NEXT(epoll_pwait2)(set, events, room, limit, mask); });
}

static int select_virtually(int count, fd_set* reads, fd_set* writes, fd_set* errors,
                            timespec& limit, const sigset_t* mask);

INTERPOSE(int, pselect, int count, fd_set* reads, fd_set* writes, fd_set* errors,
          const timespec* limit, const sigset_t* mask) {
  if (!waits_virtually(limit)) {
    return wait_really(verb_for(count != 0), limit,
                       [&] { return NEXT(pselect)(count, reads, writes, errors, limit, mask); });
  }
  timespec left = *limit;
  return select_virtually(count, reads, writes, errors, left, mask);
}

INTERPOSE(int, select, int count, fd_set* reads, fd_set* writes, fd_set* errors, timeval* limit) {
  timespec left{};
  if (limit != nullptr) {
    left = {limit->tv_sec + limit->tv_usec / 1'000'000, limit->tv_usec % 1'000'000 * 1000};
  }
  if (!waits_virtually(&left)) {
    return wait_really(verb_for(count != 0), &left,
                       [&] { return NEXT(select)(count, reads, writes, errors, limit); });
  }
  const int ready = select_virtually(count, reads, writes, errors, left, nullptr);
  *limit = {left.tv_sec, left.tv_nsec / 1000};
  return ready;
}

/// Leaves the time that was left in `limit`.
static int select_virtually(int count, fd_set* reads, fd_set* writes, fd_set* errors,
                            timespec& limit, const sigset_t* mask) {
  Alarm alarm(verb_for(count != 0), {wire::from_now, from_timespec(limit)});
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
  const bool absolute = (flags & TIMER_ABSTIME) != 0;
  const std::int64_t counted_from = absolute ? clock : wire::from_now;
  if (!is_virtual(clock) || !waits_virtually(time)) {
    const RealWait counted(wire::Verb::sleep, counted_from, time);
    const int error = NEXT(clock_nanosleep)(clock, flags, time, left);
    counted.finish(error == 0);
    return error;
  }
  Alarm alarm(wire::Verb::sleep, {counted_from, from_timespec(*time)});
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
  return with_errno(-twin_clock_nanosleep(CLOCK_MONOTONIC, 0, time, left));
}

INTERPOSE(int, usleep, unsigned microseconds) {
  const timespec time = to_timespec(std::chrono::microseconds{microseconds});
  return twin_nanosleep(&time, nullptr);
}

INTERPOSE(unsigned, sleep, unsigned seconds) {
  timespec time = to_timespec(std::chrono::seconds{seconds});
  return twin_nanosleep(&time, &time) == 0 ? 0 : static_cast<unsigned>(time.tv_sec);
}

INTERPOSE(int, thrd_sleep, const timespec* time, timespec* left) {
  const int error = twin_clock_nanosleep(CLOCK_REALTIME, 0, time, left);
  return error == 0 ? 0 : error == EINTR ? -1 : -2;
}

}  // namespace gammatwin::preload
