// The clocks that a program reads.

#include "sim/hosts/linux/preload/clocks.hpp"

#include <pthread.h>
#include <sys/time.h>

#include <algorithm>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/real_waits.hpp"
#include "sim/hosts/linux/preload/shared_page.hpp"
#include "sim/hosts/linux/preload/thread_role.hpp"

namespace gammatwin::preload {
namespace {

using namespace std::chrono_literals;

/// The virtual time of this thread's last reading, if it has made one.
thread_local Nanoseconds last_reading{};

[[gnu::constructor]] void forget_reading_at_fork() {
  pthread_atfork(nullptr, nullptr, [] { last_reading = {}; });
}

constexpr std::int64_t steps_of_one_size = 16;

/// They grow, so that a loop of half a second takes thousands of calls and not millions.
Nanoseconds step_after(std::int64_t steps) {
  return std::min<Nanoseconds>(1us * (1 + steps / steps_of_one_size), 1ms);
}

/// A JVM's compiler reads the clock from the same few places for as long as it has work, and its
/// collector spins until other threads stop. So a background thread must keep it up for a while.
/// That is counted in its own processor time, which other load does not use up. The limit in real
/// time is for a loop that yields, and so gets almost none.
bool is_on_probation(std::int64_t readings) {
  thread_local Nanoseconds enough_work{};
  thread_local Nanoseconds ends_at{};
  const Nanoseconds work = from_timespec(real_time(CLOCK_THREAD_CPUTIME_ID));
  const Nanoseconds now = from_timespec(real_time(CLOCK_MONOTONIC));
  if (readings == busy_loop_readings) {
    enough_work = work + 250ms;
    ends_at = is_idling() ? now + 10s : now;
  }
  return work < enough_work && now < ends_at;
}

/// How far a reading at `now` is to move the clock: not at all, unless it is part of a busy loop.
Nanoseconds step_for(CallSite site, wire::Page& page, Nanoseconds now) {
  if (now - last_reading >= 1us) restart_count();
  const std::int64_t readings = count_reading(site);
  if (last_reading == 0ns) {
    // A shell's loop starts `date` for each reading, which is slow, so that counts for more.
    const bool new_process = kernel(SYS_gettid) == kernel(SYS_getpid);
    const std::int64_t all = page.first_readings += new_process ? steps_of_one_size : 1;
    return all < busy_loop_readings ? 0ns : step_after(all - busy_loop_readings);
  }
  thread_local std::int64_t steps = 0;
  if (readings >= busy_loop_readings && !is_on_probation(readings)) return step_after(steps++);
  steps = 0;
  return 0ns;
}

/// `time` holds the real reading, and then what the program is to see.
void take_reading(CallSite site, clockid_t clock, timespec& time) {
  if (!read_virtual_clock(site, clock, time)) note_reading(site, clock, time);
}

}  // namespace

bool read_virtual_clock(CallSite site, clockid_t clock, timespec& time) {
  wire::Page* const page = is_virtual(clock) && !server_was_lost() ? shared_page() : nullptr;
  if (page == nullptr) return false;
  // No two readings are the same, for programs that divide by their difference.
  Nanoseconds now{++page->now};
  if (const Nanoseconds step = step_for(site, *page, now); step > 0ns) {
    ServerConnection().call(
        {.verb = wire::Verb::spin, .argument = static_cast<std::uint64_t>(step.count())});
    now = Nanoseconds{page->now};
  }
  last_reading = now;
  time = to_timespec(Nanoseconds{page->epochs[clock]} + now);
  return true;
}

INTERPOSE(int, clock_gettime, clockid_t clock, timespec* now) {
  const int result = NEXT(clock_gettime)(clock, now);
  if (result == 0) take_reading(CALL_SITE, clock, *now);
  return result;
}

INTERPOSE(int, gettimeofday, timeval* now, void* zone) {
  const int result = NEXT(gettimeofday)(now, zone);
  if (result != 0 || now == nullptr) return result;
  timespec exact{now->tv_sec, now->tv_usec * 1000};
  take_reading(CALL_SITE, CLOCK_REALTIME, exact);
  *now = {exact.tv_sec, exact.tv_nsec / 1000};
  return 0;
}

INTERPOSE(time_t, time, time_t* now) {
  timespec exact{NEXT(time)(nullptr), 0};
  take_reading(CALL_SITE, CLOCK_REALTIME, exact);
  if (now != nullptr) *now = exact.tv_sec;
  return exact.tv_sec;
}

INTERPOSE(int, timespec_get, timespec* now, int base) {
  const int result = NEXT(timespec_get)(now, base);
  if (result == TIME_UTC) take_reading(CALL_SITE, CLOCK_REALTIME, *now);
  return result;
}

INTERPOSE(clock_t, clock) {
  const clock_t used = NEXT(clock)();
  note_reading(CALL_SITE, CLOCK_PROCESS_CPUTIME_ID, to_timespec(std::chrono::microseconds{used}));
  return used;
}

timespec real_time(clockid_t clock) {
  timespec now{};
  NEXT(clock_gettime)(clock, &now);
  return now;
}

}  // namespace gammatwin::preload
