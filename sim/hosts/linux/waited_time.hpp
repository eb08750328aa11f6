#pragma once

#include <map>

#include "sim/hosts/linux/preload/protocol.hpp"
#include "sim/hosts/linux/timekeeper.hpp"
#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// How much of a run in real time a faster machine would have taken too. The program's own part
/// comes from sim/hosts/linux/preload/real_waits.cpp. Time that several wait through counts once.
class WaitedTime {
 public:
  explicit WaitedTime(wire::Page& page);

  /// Empties the page's list of waits, which has room for no more than a few ticks' worth.
  void collect();
  /// Ask just before each transfer.
  Duration total();

  void add_transfer(RealClock::time_point began, Duration length);
  /// For time that passed for the chips alone.
  void add_skipped(Duration length) { total_ += length; }

 private:
  void add(Duration begin, Duration end);
  bool terminal_was_read() const;

  wire::Page& page_;
  Descriptor terminal_reads_;  ///< an inotify set, if there is a terminal
  Duration asked_at_ = RealClock::now().time_since_epoch();
  std::map<Duration, Duration> counted_;  ///< each stretch's beginning, by its end
  Duration forgotten_until_{};
  Duration total_{};
};

}  // namespace gammatwin
