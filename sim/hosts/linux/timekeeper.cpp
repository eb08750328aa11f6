#include "sim/hosts/linux/timekeeper.hpp"

#include <algorithm>
#include <ctime>

#include "cpp/text/limits.hpp"

namespace gammatwin {

using namespace std::chrono_literals;

VirtualTime::VirtualTime(Bench& bench, wire::Page& page) : bench_(bench), page_(page) {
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
  return is_clock ? Duration{page_.epochs[clock]} : -bench_.now();
}

/// Gives whether the page was behind. The program's threads may be adding to it meanwhile.
bool VirtualTime::raise_page_to_bench() {
  const std::int64_t bench = bench_.now().count();
  for (std::int64_t shown = page_.now; shown < bench;) {
    if (page_.now.compare_exchange_weak(shown, bench)) return true;
  }
  return false;
}

void VirtualTime::publish() {
  if (raise_page_to_bench()) page_.first_readings = 0;
}

void VirtualTime::spin(Duration step) {
  bench_.wait(step);
  raise_page_to_bench();
}

Time VirtualTime::deadline(std::int64_t clock, std::uint64_t time) const {
  const Duration epoch = epoch_of(clock);
  if (time > static_cast<std::uint64_t>((epoch + bench_.now() + limits::simulated_time).count()))
    return never;
  return Duration{time} - epoch;
}

bool VirtualTime::gives_up_waiting(Time deadline, bool idle) {
  const Duration patience = idle ? 30s : 2s;
  if (!waiting_since_) waiting_since_ = RealClock::now();
  return RealClock::now() - *waiting_since_ >=
         std::max(deadline - bench_.now(), restless_ ? Duration{0} : patience);
}

void VirtualTime::jump(Time deadline, bool at_rest) {
  bench_.wait(std::max(deadline - bench_.now(), {}));
  publish();
  restless_ = !at_rest;
  stop_waiting();
}

Duration VirtualTime::pause() const {
  if (!waiting_since_) return {};
  return std::clamp<Duration>((RealClock::now() - *waiting_since_) / 4, 20us, 5ms);
}

}  // namespace gammatwin
