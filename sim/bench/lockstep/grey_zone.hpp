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
    Time moved = long_ago;
    Time moved_before = long_ago;
    Time noise_ended = long_ago;  ///< the last spike or short pulse
  };

  static bool noisy(Time time, Wire& wire, const Wire& other);

  Wire scl_;
  Wire sda_;
  Time rose_ = long_ago;
  Time fell_ = long_ago;
  Time data_ = long_ago;
  Time condition_ = long_ago;
};

}  // namespace gammatwin
