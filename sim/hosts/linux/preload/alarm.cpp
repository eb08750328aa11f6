#include "sim/hosts/linux/preload/alarm.hpp"

#include <poll.h>

#include <algorithm>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/thread_role.hpp"

namespace gammatwin::preload {

bool is_virtual(clockid_t clock) {
  return settings().virtual_time && clock >= 0 && clock <= CLOCK_TAI &&
         clock != CLOCK_PROCESS_CPUTIME_ID && clock != CLOCK_THREAD_CPUTIME_ID;
}

Nanoseconds from_timespec(const timespec& time) {
  constexpr std::int64_t most_seconds = 9'000'000'000;
  return std::chrono::seconds{std::min<std::int64_t>(time.tv_sec, most_seconds)} +
         Nanoseconds{time.tv_nsec};
}

timespec to_timespec(Nanoseconds time) {
  return {static_cast<time_t>(time.count() / 1'000'000'000),
          static_cast<long>(time.count() % 1'000'000'000)};
}

// An idle thread would hold the process's connection for good.
Alarm::Alarm(wire::Verb verb, Deadline deadline, std::int64_t bell)
    : verb_(verb == wire::Verb::watch && is_idling() ? wire::Verb::idle : verb),
      server_(verb_ == wire::Verb::idle ? ServerConnection::Use::own
                                        : ServerConnection::Use::borrow),
      pending_(server_.send({.verb = verb_,
                             .command = deadline.clock,
                             .argument = static_cast<std::uint64_t>(deadline.time.count()),
                             .bell = bell})) {}

bool Alarm::has_rung() const {
  pollfd server{descriptor(), POLLIN, 0};
  timespec no_wait{};
  return kernel(SYS_ppoll, &server, 1, &no_wait, 0, 0) > 0;
}

void Alarm::acknowledge() {
  server_.receive();
  pending_ = false;
}

Nanoseconds Alarm::cancel() {
  if (!pending_) return {};
  pending_ = false;
  const Nanoseconds left{std::max<std::int64_t>(server_.call({wire::Verb::cancel}), 0)};
  if (left == Nanoseconds{0}) note_time_out();
  return left;
}

}  // namespace gammatwin::preload
