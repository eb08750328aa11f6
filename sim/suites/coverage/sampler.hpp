#pragma once

#include <gammatwin/internal/backdoor.hpp>

#include "sim/bench/bench.hpp"
#include "sim/bench/lockstep/target.hpp"
#include "sim/suites/coverage/behaviour_points.hpp"
#include "sim/suites/coverage/bins.hpp"

namespace gammatwin::coverage {

/// Counts the bins that one chip of a bench hits, while lock step is judging it. It goes by the
/// wire, through a model of its own, so it counts what happened and not what was meant to.
class Sampler final : public Observer, private ChipListener {
 public:
  Sampler(Bench& bench, std::size_t chip, Hits& hits);
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;

  bool needs_every_edge() const override { return true; }
  void on_pins(Time time, Pins pins) override;
  void on_edge(const Edge& edge) override;
  void on_bus(const BusEvent& event) override;
  void on_environment(Time time, const Environment& environment) override;
  void on_fault(Time time, std::size_t chip, Fault fault) override;

 private:
  void on_event(const ChipEvent& event) override;
  void sample(Trigger trigger, const Moment& moment);
  void sample(Stimulus stimulus, std::int64_t value = 0);
  void sample(Cut cut);
  void follow_device();
  Activity part_in_message() const;

  const Bench& bench_;
  std::size_t index_;
  Hits& hits_;
  Target target_;
  Backdoor backdoor_;
  const detail::Chip& chip_;
  Family family_;
  bool judged_ = true;

  Pins pins_;
  Time scl_moved_ = long_ago;
  Time sda_moved_ = long_ago;
  Time data_edge_ = long_ago;
  Time fell_ = long_ago;
  bool chip_moved_sda_ = false;
  int clocks_ = -1;
  std::uint8_t bytes_ = 0;
  Activity activity_ = Activity::ignoring;
};

}  // namespace gammatwin::coverage
