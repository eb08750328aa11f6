#pragma once

#include "cpp/bus/events.hpp"

namespace gammatwin {

/// Spots waveforms that a sampling receiver may read either way, depending on its clock phase:
/// those of BUS-11, and timing so far outside the datasheets that the same is true of it.
class GreyZone {
 public:
  /// Takes each change of the raw lines. True if it shows the last microsecond to be in the zone.
  bool on_pins(Time time, Pins pins);

  /// The same for each edge that the monitor makes out.
  bool on_edge(const Edge& edge);

 private:
  struct Wire {
    bool level = true;
    Time last_move = long_ago;
    Time move_before = long_ago;
    Time pulse_ended = long_ago;  ///< the last spike or short pulse
  };

  /// Takes a change of `wire`. True if it ends a doubtful pulse, or comes too soon after a spike.
  bool move(Time time, Wire& wire, const Wire& other);

  Wire scl_;
  Wire sda_;
  Time noisy_until_ = long_ago;  ///< a change up to then follows a pulse too closely
  // The last edge of each kind.
  Time rise_ = long_ago;
  Time fall_ = long_ago;
  Time data_ = long_ago;
  Time condition_ = long_ago;  ///< a START or STOP
};

}  // namespace gammatwin
