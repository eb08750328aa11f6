#pragma once

#include <gammatwin/state.hpp>

#include "cpp/bus/events.hpp"

namespace gammatwin {

struct Judgement;

/// One chip at its pins. A new device stands at time 0, ready, in the default `Environment`, on an
/// idle bus. Inputs change at the time that `run` last returned.
class Device {
 public:
  struct Progress {
    Time reached;
    bool state_changed;  ///< in anything but the pointer
  };

  virtual ~Device() = default;

  /// Lets time pass up to and including `until`, but returns early, at the moment of the change,
  /// when `pulls_sda()` or `state()` changes.
  virtual Progress run(Time until) = 0;

  /// The earliest moment at which `run` could return early if the inputs stay as they are, or
  /// `never`. It may be too early. It keeps several devices on one bus in step.
  virtual Time next_activity() const = 0;

  /// The lines as they are on the wire, this device's own pull included.
  virtual void set_pins(Pins pins) = 0;
  virtual void set_environment(const Environment& environment) = 0;

  /// The bench lets at least a microsecond pass before and after.
  virtual void inject(Fault fault) = 0;

  virtual bool pulls_sda() const = 0;
  virtual const ChipState& state() const = 0;

  /// Null, unless the device brings a judge of its own in place of the bench's lock step.
  virtual const Judgement* judgement() const { return nullptr; }
};

}  // namespace gammatwin
