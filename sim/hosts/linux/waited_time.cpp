#include "sim/hosts/linux/waited_time.hpp"

#include <sys/inotify.h>

#include <algorithm>
#include <array>

namespace gammatwin {
namespace {

/// stdio reads a terminal without passing through the preloaded library, but the kernel sees it.
Descriptor watch_terminal() {
  if (isatty(STDIN_FILENO) == 0) return Descriptor();
  Descriptor reads(inotify_init1(IN_CLOEXEC | IN_NONBLOCK));
  for (const char* const name : {"/proc/self/fd/0", "/dev/tty"}) {
    inotify_add_watch(reads.get(), name, IN_ACCESS);
  }
  return reads;
}

}  // namespace

WaitedTime::WaitedTime(wire::Page& page) : page_(page), terminal_reads_(watch_terminal()) {}

void WaitedTime::collect() {
  for (wire::Page::Wait& wait : page_.waits) {
    if (wait.end == 0) continue;
    const Duration begin{wait.begin};
    add(begin, Duration{wait.end.exchange(0)});
  }
}

Duration WaitedTime::total() {
  collect();
  const Duration now = RealClock::now().time_since_epoch();
  if (terminal_was_read()) add(asked_at_, now);
  asked_at_ = now;
  return total_;
}

void WaitedTime::add_transfer(RealClock::time_point began, Duration length) {
  if (length == Duration{0}) return;
  const Duration end = began.time_since_epoch() + length;
  add(began.time_since_epoch(), end);
  page_.last_transfer = end.count();
}

void WaitedTime::add(Duration begin, Duration end) {
  begin = std::max(begin, forgotten_until_);
  if (end <= begin) return;
  for (auto met = counted_.lower_bound(begin); met != counted_.end() && met->second <= end;
       met = counted_.erase(met)) {
    total_ -= met->first - met->second;
    begin = std::min(begin, met->second);
    end = std::max(end, met->first);
  }
  counted_.emplace(end, begin);
  total_ += end - begin;
  // So many stretches span far more than any burn.
  constexpr std::size_t most_stretches = 100'000;
  if (counted_.size() > most_stretches) forgotten_until_ = counted_.extract(counted_.begin()).key();
}

bool WaitedTime::terminal_was_read() const {
  std::array<char, 4096> events;
  bool was_read = false;
  while (terminal_reads_ && read(terminal_reads_.get(), events.data(), events.size()) > 0) {
    was_read = true;
  }
  return was_read;
}

}  // namespace gammatwin
