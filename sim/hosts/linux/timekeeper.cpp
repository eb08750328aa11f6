#include "sim/hosts/linux/timekeeper.hpp"

#include <algorithm>

#include "cpp/text/limits.hpp"

namespace gammatwin {

using namespace std::chrono_literals;

VirtualTime::VirtualTime(Bench& bench) : bench_(bench) {
  // Whole seconds, so that a program's rounding is the same in every run.
  for (clockid_t clock = 0; clock < std::ssize(epochs_); ++clock) {
    timespec now{};
    clock_gettime(clock, &now);
    epochs_[clock] = std::chrono::seconds{now.tv_sec + 1};
  }
  epochs_[CLOCK_REALTIME_COARSE] = epochs_[CLOCK_REALTIME];
  epochs_[CLOCK_MONOTONIC_COARSE] = epochs_[CLOCK_MONOTONIC];
}

Duration VirtualTime::epoch_of(std::int64_t clock) const {
  return clock >= 0 && clock < std::ssize(epochs_) ? epochs_[clock] : -bench_.now();
}

// The steps grow, so that a busy wait of half a second takes thousands of calls and not millions.
Duration VirtualTime::read(std::int64_t clock) {
  bench_.wait(std::min<Duration>(1us * (1 + readings_++ / 16), 1ms));
  return epoch_of(clock) + bench_.now();
}

Time VirtualTime::deadline(std::int64_t clock, std::uint64_t time) const {
  const Duration epoch = epoch_of(clock);
  if (time > static_cast<std::uint64_t>((epoch + bench_.now() + limits::simulated_time).count()))
    return never;
  return Duration{time} - epoch;
}

bool VirtualTime::gives_up_waiting(Time deadline) {
  constexpr Duration patience = 2s;
  if (!waiting_since_) waiting_since_ = RealClock::now();
  return RealClock::now() - *waiting_since_ >=
         std::max(deadline - bench_.now(), restless_ ? Duration{0} : patience);
}

void VirtualTime::jump(Time deadline, bool at_rest) {
  bench_.wait(std::max(deadline - bench_.now(), {}));
  restless_ = !at_rest;
  stop_waiting();
}

Duration VirtualTime::pause() const {
  if (!waiting_since_) return {};
  return std::clamp<Duration>((RealClock::now() - *waiting_since_) / 4, 20us, 5ms);
}

}  // namespace gammatwin
