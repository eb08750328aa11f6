#pragma once

#include <optional>

#include "cpp/bus/observer.hpp"

namespace gammatwin {

/// How a monitor tells noise and data from bus conditions. The defaults are the chips'.
struct MonitorLimits {
  Duration spike{50};  ///< pulses no longer than this are dropped (BUS-2)
  Duration hold{300};  ///< SDA leading a falling SCL by no more than this is data (BUS-3)
};

/// Reads the two lines as a target does, and tells `sink` of edges and bus events. It drives
/// nothing. When both lines change at once, SDA is taken to have moved while SCL was low.
class Monitor {
 public:
  explicit Monitor(Observer& sink, Pins initial = {}, MonitorLimits limits = {});

  /// The lines hold these levels from `time` on. Times never go back.
  void sample(Time time, Pins pins);

  /// The lines have not changed up to `time`: reports what that makes certain.
  void advance(Time time) {
    if (time >= deadline_) settle(time);
  }

  /// When `advance` next has something to report, or `never`.
  Time deadline() const { return deadline_; }

 private:
  void settle(Time time);
  Time deadline_ = never;
};

}  // namespace gammatwin
