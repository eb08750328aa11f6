#include "sim/hosts/linux/timekeeper.hpp"

#include <algorithm>
#include <ctime>

#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"

namespace gammatwin {

using namespace std::chrono_literals;

VirtualTime::VirtualTime(Bench& bench, wire::Page& page)
    : bench_(bench), page_(page), now_(bench.now()) {
  // Whole seconds, so that a program's rounding is the same in every run.
  for (clockid_t clock = 0; clock < std::ssize(page_.epochs); ++clock) {
    timespec now{};
    clock_gettime(clock, &now);
    page_.epochs[clock] = Duration{std::chrono::seconds{now.tv_sec + 1}}.count();
  }
  page_.epochs[CLOCK_REALTIME_COARSE] = page_.epochs[CLOCK_REALTIME];
  page_.epochs[CLOCK_MONOTONIC_COARSE] = page_.epochs[CLOCK_MONOTONIC];
  publish();
}

Duration VirtualTime::epoch_of(std::int64_t clock) const {
  const bool is_clock = clock >= 0 && clock < std::ssize(page_.epochs);
  return is_clock ? Duration{page_.epochs[clock]} : -now_;
}

/// Gives whether the page was behind. The program's threads may be adding to it meanwhile.
bool VirtualTime::raise_page() {
  for (std::int64_t shown = page_.now; shown < now_.count();) {
    if (page_.now.compare_exchange_weak(shown, now_.count())) return true;
  }
  return false;
}

void VirtualTime::publish() {
  if (raise_page()) page_.first_readings = 0;
}

void VirtualTime::follow_bench() {
  now_ = std::max(now_, bench_.now() + lead_);
  publish();
}

void VirtualTime::spin(Duration step) {
  now_ += step;
  raise_page();
}

Time VirtualTime::deadline(std::int64_t clock, std::uint64_t time) const {
  const Duration epoch = epoch_of(clock);
  if (time > static_cast<std::uint64_t>((epoch + now_ + limits::simulated_time).count()))
    return never;
  return Duration{time} - epoch;
}

bool VirtualTime::gives_up_waiting(Time deadline, bool idle) {
  const Duration patience = idle ? 30s : 2s;
  if (!waiting_since_) waiting_since_ = RealClock::now();
  return RealClock::now() - *waiting_since_ >=
         std::max(deadline - now_, restless_ ? Duration{0} : patience);
}

void VirtualTime::jump(Time deadline, bool at_rest) {
  if (deadline > limits::simulated_time) {
    throw InputError("the program has slept up to the limit of simulated time; shorten its waits");
  }
  now_ = std::max(now_, deadline);
  publish();
  restless_ = !at_rest;
  stop_waiting();
}

Duration VirtualTime::pause() const {
  if (!waiting_since_) return {};
  return std::clamp<Duration>((RealClock::now() - *waiting_since_) / 4, 20us, 5ms);
}

}  // namespace gammatwin
