#pragma once

#include "sim/hosts/linux/preload/alarm.hpp"
#include "sim/hosts/linux/preload/busy_loop.hpp"

/// In real time, tells the server which stretches of time the program waited out on purpose. In
/// virtual time nothing here has any effect but to keep the threads' roles.
namespace gammatwin::preload {

/// Of `CLOCK_MONOTONIC`. It is empty unless it ends after it begins.
struct Stretch {
  Nanoseconds begin{};
  Nanoseconds end{};
};

/// One sleep or timed wait, from just before it begins.
class RealWait {
 public:
  /// `verb` and `clock` are as for an `Alarm`. With no `limit`, there is nothing to count.
  RealWait(wire::Verb verb, std::int64_t clock, const timespec* limit);

  /// A sleep counts as far as it got, and another wait only if it ran out.
  void finish(bool ran_out) const;

 private:
  Stretch stretch_;
  bool sleeps_;
  bool idles_ = false;
};

/// The program has read `time` from `clock`.
void note_reading(CallSite site, clockid_t clock, const timespec& time);

/// A kernel timer, of which `name` is the process's own, was set. It counts once it has expired.
void note_timer(std::uint64_t name, std::int64_t clock, const itimerspec& setting);

/// Call this before a transfer, and before starting a program.
void before_driving();
void after_transfer();

}  // namespace gammatwin::preload
