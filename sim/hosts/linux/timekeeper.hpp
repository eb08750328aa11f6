#pragma once

#include <algorithm>
#include <chrono>
#include <optional>

#include "sim/bench/bench.hpp"
#include "sim/hosts/linux/preload/protocol.hpp"

namespace gammatwin {

using RealClock = std::chrono::steady_clock;

/// Holds the bench's time to the real clock.
class RealTime {
 public:
  explicit RealTime(Bench& bench) : bench_(bench), origin_(RealClock::now() - bench.now()) {}

  void catch_up() { bench_.wait_until(RealClock::now() - origin_); }
  /// The time that has passed since the bench last moved is not to count for it.
  void restart() { origin_ = RealClock::now() - bench_.now(); }
  RealClock::time_point moment_of(Time time) const { return origin_ + time; }
  /// How far a transfer has taken the bench ahead: a real bus would still be busy with it.
  Duration lead() const { return bench_.now() - (RealClock::now() - origin_); }
  /// Moves the origin so that the lead need not be waited out, as after a `wait` line.
  void forgive_lead() { origin_ -= std::max(lead(), Duration{0}); }

 private:
  Bench& bench_;
  RealClock::time_point origin_;
};

/// One clock for the program and the bench. It moves on to a sleeper's deadline only when all the
/// program's threads are waiting, so computing takes no time and sleepers wake in order.
class VirtualTime {
 public:
  /// The program reads its clocks from `page`.
  VirtualTime(Bench& bench, wire::Page& page);

  Time now() const { return now_; }
  /// Takes in the nanoseconds that those readings took.
  void catch_up() { now_ = std::max(now_, Time{page_.now}); }
  /// Takes the bench to `now`.
  void move_bench() { bench_.wait(std::max(now_ - lead_ - bench_.now(), {})); }
  /// Goes as far as the bench has gone, and shows that to the program.
  void follow_bench();
  /// The time that has passed since the bench last moved is not to count for it.
  void restart() { lead_ = now_ - bench_.now(); }
  /// A step of a busy loop.
  void spin(Duration step);

  /// `time` is on `clock`, which may be `wire::from_now`. `never` if that is longer than any run.
  Time deadline(std::int64_t clock, std::uint64_t time) const;

  /// Whether to go on to `deadline` although a thread is still running. One that never rests
  /// would otherwise stop the clock; beside it, sleeps take their real time. `idle`
  /// is for a runtime's background thread, which can be kept waiting through a long start.
  bool gives_up_waiting(Time deadline, bool idle);
  /// `at_rest` is false if that was given up.
  void jump(Time deadline, bool at_rest);
  /// How long to leave the program alone before the next look at it.
  Duration pause() const;
  void stop_waiting() { waiting_since_.reset(); }

 private:
  Duration epoch_of(std::int64_t clock) const;
  void publish();
  bool raise_page();

  Bench& bench_;
  wire::Page& page_;
  Time now_;
  Duration lead_{};  ///< over the bench, which an attached host moves by a clock of its own
  std::optional<RealClock::time_point> waiting_since_;
  bool restless_ = false;  ///< the last jump was made with a thread still running
};

}  // namespace gammatwin
