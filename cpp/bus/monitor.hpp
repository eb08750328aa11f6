#pragma once

#include <algorithm>

#include "cpp/bus/observer.hpp"

namespace gammatwin {

/// How a monitor tells noise and data from bus conditions. The defaults are the chips'.
struct MonitorLimits {
  Duration spike{50};  ///< pulses no longer than this are dropped (BUS-2)
  Duration hold{300};  ///< SDA leading a falling SCL by no more than this is data (BUS-3)
};

/// Reads the two lines as a target does, and tells `sink` of edges and bus events. It drives
/// nothing. When both lines change at once, SDA is taken to have moved while SCL was low.
///
/// A `byte` event comes before its falling edge; every other event comes after its edge.
class Monitor {
 public:
  explicit Monitor(Observer& sink, Pins initial = {}, MonitorLimits limits = {});

  /// The lines hold these levels from `time` on. Times never go back.
  void sample(Time time, Pins pins);

  /// The lines have not changed up to `time`: reports what that makes certain.
  void advance(Time time) {
    while (deadline_ <= time) {
      if (deadline_ == never) [[unlikely]]
        return;
      report_next();
    }
  }

  /// When `advance` next has something to report, or `never`.
  Time deadline() const { return deadline_; }

 private:
  struct Wire {
    bool raw;
    bool filtered;
    Time since = long_ago;    ///< the last change of `raw`
    Time certain_at = never;  ///< when that change will have outlasted a spike, if it is pending

    void accept() {
      filtered = raw;
      certain_at = never;
    }
  };

  void toggle(Wire& wire, Time time) const;
  void plan();
  void report_next();
  Time condition_certain_at() const;
  void clock_rose(Time time);
  void clock_fell(Time time);
  void data_moved(Time time);
  void confirm_condition();

  Observer& sink_;
  MonitorLimits limits_;
  Wire scl_;
  Wire sda_;
  Time deadline_ = never;
  Time condition_ = never;  ///< an SDA edge under a high SCL that may yet turn out to be data
  int clocks_ = -1;         ///< as in `Edge`
  std::uint8_t shifted_ = 0;
  bool started_in_pulse_ = false;
};

// These run at every change of a line, and are here so that they can be inlined.

inline void Monitor::sample(Time time, Pins pins) {
  advance(time);
  if (pins.scl != scl_.raw) toggle(scl_, time);
  if (pins.sda != sda_.raw) toggle(sda_, time);
  plan();
}

inline void Monitor::toggle(Wire& wire, Time time) const {
  wire.raw = !wire.raw;
  wire.since = time;
  wire.certain_at = wire.raw == wire.filtered ? never : time + limits_.spike + Duration{1};
}

inline Time Monitor::condition_certain_at() const {
  const Time hold_ends = condition_ + limits_.hold;
  const bool clock_may_be_falling = !scl_.raw && scl_.since <= hold_ends;
  return clock_may_be_falling ? never : hold_ends + Duration{1};
}

inline void Monitor::plan() {
  deadline_ = std::min(scl_.certain_at, sda_.certain_at);
  if (condition_ != never) deadline_ = std::min(deadline_, condition_certain_at());
}

}  // namespace gammatwin
