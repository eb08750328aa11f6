#pragma once

#include <bitset>
#include <deque>

#include "cpp/bus/timing_meter.hpp"
#include "cpp/rules/checked_chip.hpp"

namespace gammatwin::rules {

/// The rules that do not depend on what the bytes mean.
class BusRules {
 public:
  BusRules(std::deque<CheckedChip>& chips, const CheckContext& context)
      : chips_(chips), context_(context) {}

  /// Before the chips see the event.
  void on_bus(const BusEvent& event);
  void on_breach(const TimingBreach& breach);
  /// A chip has begun to hold SDA. Until the next STOP, the shape of the bus is not the host's.
  void on_stuck_sda() { sda_was_stuck_ = true; }
  void finish();

 private:
  void end_read(CheckedChip& chip, Time time);
  Wording describe_no_traffic(const CheckedChip& chip) const;

  std::deque<CheckedChip>& chips_;
  const CheckContext& context_;
  std::bitset<128> addresses_;  ///< those that the host has used
  bool at_address_ = false;
  bool sda_was_stuck_ = false;
};

}  // namespace gammatwin::rules
