#include "sim/hosts/linux/preload/real_waits.hpp"

#include <pthread.h>

#include <algorithm>
#include <utility>

#include "sim/hosts/linux/preload/clocks.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/shared_page.hpp"
#include "sim/hosts/linux/preload/thread_role.hpp"

namespace gammatwin::preload {
namespace {

using namespace std::chrono_literals;

/// So many in a row are a loop if a driver makes them at once: it may do slow work in between.
constexpr std::int64_t few_readings = 24;

/// Moments are those of `CLOCK_MONOTONIC`.
struct ThreadTimes {
  Nanoseconds reading{};     ///< what a clock last gave
  Nanoseconds read_at{};     ///< and when
  Nanoseconds loop_began{};  ///< the first of the readings in a row
  Nanoseconds loop_reported{};
  Nanoseconds drove_at{};
  bool transferred = false;   ///< then, and did not start a program
  std::int64_t readings = 0;  ///< since then
  bool has_waited = false;    ///< since then
  Stretch idled{};            ///< as long as all its idle waits, and ending with the last
};
constinit thread_local ThreadTimes thread;

/// Threads that set timers at the same instant can at worst spoil one entry.
struct KernelTimer {
  std::atomic<std::uint64_t> name{0};  ///< zero if the entry is free
  std::atomic<Nanoseconds> begin{};
  std::atomic<Nanoseconds> expiry{};
  std::atomic<Nanoseconds> period{};
};
constinit KernelTimer timers[16];

bool counts_waits() { return settings().bus >= 0 && !settings().virtual_time; }

Nanoseconds monotonic_now() { return from_timespec(real_time(CLOCK_MONOTONIC)); }

void report(Stretch stretch) {
  wire::Page* const page = stretch.end > stretch.begin ? shared_page() : nullptr;
  if (page == nullptr) return;
  wire::Page::Wait& slot = page->waits[page->wait_count++ % std::size(page->waits)];
  slot.begin = stretch.begin.count();
  slot.end = stretch.end.count();
}

/// Since when a thread that goes by a clock has been timing itself. For a driver that is its last
/// transfer, whatever it has computed since: on a faster machine it would wait the longer.
Nanoseconds timing_since(Nanoseconds otherwise) {
  if (!drives()) return otherwise;
  const wire::Page* const page = thread.transferred ? nullptr : shared_page();
  const Nanoseconds childs_transfer{page != nullptr ? page->last_transfer.load() : 0};
  return std::min(std::max(thread.drove_at, childs_transfer), otherwise);
}

/// What a wait that begins now would count for if it ran out.
Stretch planned(wire::Verb verb, std::int64_t clock, Nanoseconds limit) {
  constexpr Nanoseconds longest = 24h * 365;
  const Nanoseconds now = monotonic_now();
  if (clock == wire::from_now) {
    // Straight after a reading, this may be "the rest of the time".
    const bool by_clock = thread.read_at > thread.drove_at && now - thread.read_at < 2ms;
    return {by_clock ? timing_since(now) : now, now + std::min(limit, longest)};
  }
  // Python makes a deadline of each sleep. One of a round length was not worked out from a clock.
  const Nanoseconds length = std::min(limit - thread.reading, longest);
  if (verb == wire::Verb::sleep && thread.read_at > thread.drove_at && length > 0ns &&
      (length + 1ns) % 100us <= 2ns) {
    return {thread.read_at, thread.read_at + length};
  }
  const Nanoseconds left = limit - from_timespec(real_time(static_cast<clockid_t>(clock)));
  return {timing_since(thread.read_at > 0ns ? thread.read_at : now), now + std::min(left, longest)};
}

[[gnu::destructor]] void report_expired_timers() {
  for (KernelTimer& timer : timers) {
    if (timer.name == 0) continue;
    const Nanoseconds expiry = timer.expiry;
    const Nanoseconds period = timer.period;
    const Nanoseconds late = monotonic_now() - expiry;
    if (late < 0ns) continue;
    const Nanoseconds last_expiry = period > 0ns ? expiry + late / period * period : expiry;
    report({timer.begin, last_expiry});
    timer.begin = last_expiry;
    if (period == 0ns) timer.name = 0;
  }
}

void forget_timers() {
  for (KernelTimer& timer : timers) timer.name = 0;
}

[[gnu::constructor]] void watch_forks() { pthread_atfork(before_driving, nullptr, forget_timers); }

}  // namespace

RealWait::RealWait(wire::Verb verb, std::int64_t clock, const timespec* limit)
    : sleeps_(verb == wire::Verb::sleep) {
  if (!counts_waits() || !is_valid(limit) || from_timespec(*limit) == 0ns) return;
  stretch_ = planned(verb, clock, from_timespec(*limit));
  idles_ = !sleeps_ && is_idling();
}

void RealWait::finish(bool ran_out) const {
  if (stretch_.end == 0ns || !(ran_out || sleeps_)) return;
  const Stretch passed{stretch_.begin, std::min(stretch_.end, monotonic_now())};
  restart_count();
  note_time_out();
  thread.has_waited = true;
  if (!idles_) return report(passed);
  thread.idled = {passed.begin - (thread.idled.end - thread.idled.begin), passed.end};
}

void note_reading(CallSite site, clockid_t clock, const timespec& time) {
  if (!counts_waits()) return;
  thread.reading = from_timespec(time);
  thread.read_at = clock == CLOCK_MONOTONIC ? thread.reading : monotonic_now();
  ++thread.readings;
  const std::int64_t readings = count_reading(site);
  if (readings == 1) thread.loop_began = thread.read_at;
  const bool straight_after_driving = drives() && thread.readings - readings < few_readings;
  if (readings < (straight_after_driving ? few_readings : busy_loop_readings)) return;
  if (thread.read_at < thread.loop_reported) return;
  // Any reading may be the loop's last, so each report reaches ahead to the next.
  thread.loop_reported = thread.read_at + 50us;
  report({timing_since(thread.loop_began), thread.loop_reported});
}

void note_timer(std::uint64_t name, std::int64_t clock, const itimerspec& setting) {
  if (!counts_waits()) return;
  report_expired_timers();
  for (KernelTimer& timer : timers) {
    if (timer.name == name) timer.name = 0;
  }
  if (from_timespec(setting.it_value) == 0ns || is_idling()) return;
  const Stretch first = planned(wire::Verb::watch, clock, from_timespec(setting.it_value));
  KernelTimer* const timer = std::ranges::min_element(
      timers, {}, [](const KernelTimer& each) { return each.name != 0 ? each.begin.load() : 0ns; });
  timer->begin = first.begin;
  timer->expiry = first.end;
  timer->period = from_timespec(setting.it_interval);
  timer->name = name;
}

void before_driving() {
  note_driving();
  if (!counts_waits()) return;
  // What looked like idling was a driver's waiting after all.
  report(std::exchange(thread.idled, {}));
  report_expired_timers();
  // It may have looked at the clock, and found that its other work had taken long enough.
  if (thread.transferred && !thread.has_waited && thread.readings < few_readings) {
    report({thread.drove_at, thread.read_at});
  }
  restart_count();
  thread.readings = 0;
  thread.has_waited = false;
  thread.drove_at = monotonic_now();
  thread.transferred = false;
}

void after_transfer() {
  if (!counts_waits()) return;
  thread.drove_at = monotonic_now();
  thread.transferred = true;
}

}  // namespace gammatwin::preload
