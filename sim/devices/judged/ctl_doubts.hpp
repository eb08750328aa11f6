#pragma once

#include "cpp/bus/events.hpp"
#include "sim/devices/judged/doubts.hpp"

namespace gammatwin {

/// Raises a doubt for whatever happens on CTL that the datasheet does not vouch for. It vouches for
/// a clean pulse, under 20 µs or over 200, and for the waveform of Table 12, on a chip that surely
/// listens throughout or surely does not.
class CtlDoubts {
 public:
  /// Both outlive it.
  CtlDoubts(Model& model, Doubts& doubts, const Connections& connections);

  /// After anything that the model has been told. `bus_busy` is from any START to its STOP.
  void follow(Time time, bool bus_busy);
  /// The chip's address is on the bus.
  void on_address(Time time);

  /// Until when CTL may be moving VCOM: `never` while it is away from mid.
  Time active_until() const { return level_ == CtlLevel::mid ? returned_ + input_delay : never; }

 private:
  enum class Hearing : std::uint8_t { deaf, unsure, listening };

  Hearing hearing(Time time, bool bus_busy) const;
  /// Whether any chip has by now taken up what is on CTL.
  bool has_noticed(Time time) const;
  void on_level(Time time, CtlLevel level);
  void on_programming_level(Time time, CtlLevel level);
  void raise(Time time);

  Backdoor backdoor_;
  Doubts& doubts_;
  Connections connections_;
  Hearing hearing_ = Hearing::deaf;
  Time hearing_since_ = long_ago;
  CtlLevel level_ = CtlLevel::mid;
  Time level_since_ = long_ago;
  Time left_ = long_ago;      ///< when CTL last left mid
  Time returned_ = long_ago;  ///< and when it came back
  bool programming_ = false;
  bool held_vpp_ = false;  ///< in this programming cycle
};

}  // namespace gammatwin
