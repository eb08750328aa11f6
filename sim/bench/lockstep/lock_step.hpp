#pragma once

#include <vector>

#include "cpp/bus/observer.hpp"
#include "sim/bench/lockstep/grey_zone.hpp"
#include "sim/bench/lockstep/scoreboard.hpp"

namespace gammatwin {

/// Holds every device on a bus to a model of its own, and keeps the first difference.
class LockStep final : public Observer {
 public:
  /// `seen` is the device's own state, and must outlive this.
  void add_chip(const Model& model, const ChipState& seen, Visibility visibility);
  /// Judges them for the last time. The mismatch and what was not judged are kept.
  void remove_chips(Time now);

  void on_pins(Time time, Pins pins) override;
  void on_edge(const Edge& edge) override;
  void on_bus(const BusEvent& event) override;
  void on_environment(Time time, const Environment& environment) override;
  void on_fault(Time time, std::size_t chip, Fault fault) override;
  void on_state(Time time, std::size_t chip, const ChipState& state) override;
  void on_pull(Time time, std::size_t chip, bool pulled);

  /// Judges all that happened up to `now - Scoreboard::lag`.
  void advance(Time now);

  /// The first difference; its message names the chip.
  const std::optional<Mismatch>& mismatch() const { return mismatch_; }

  /// For the chip that missed the most.
  Unjudged unjudged() const;

 private:
  struct Chip {
    Scoreboard scoreboard;
    ChipConfig config;
    const ChipState* seen;
  };

  void enter_grey_zone(Time time);

  std::vector<Chip> chips_;
  GreyZone grey_zone_;
  std::optional<Mismatch> mismatch_;
  Unjudged removed_;  ///< of the chips that were there before
};

}  // namespace gammatwin
