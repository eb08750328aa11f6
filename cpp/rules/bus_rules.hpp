#pragma once

#include <bitset>
#include <deque>

#include "cpp/bus/timing_meter.hpp"
#include "cpp/rules/subject.hpp"

namespace gammatwin::rules {

/// The rules that do not depend on what the bytes mean.
class BusRules {
 public:
  BusRules(std::deque<Subject>& subjects, const Setting& setting)
      : subjects_(subjects), setting_(setting) {}

  /// Before the subjects see the event.
  void on_bus(const BusEvent& event);
  void on_breach(const TimingBreach& breach);
  /// A chip has begun to hold SDA. Until the next STOP, the shape of the bus is not the host's.
  void on_stuck_sda() { disturbed_ = true; }
  void finish();

 private:
  void end_read(Subject& subject, Time time);
  Wording silence(const Subject& subject) const;

  std::deque<Subject>& subjects_;
  const Setting& setting_;
  std::bitset<128> addresses_;  ///< those that the host has used
  bool at_address_ = false;
  bool disturbed_ = false;
};

}  // namespace gammatwin::rules
