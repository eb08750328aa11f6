#pragma once

#include "sim/hosts/random/dice.hpp"
#include "sim/hosts/scenario/stage.hpp"

namespace gammatwin {

/// A random scenario in the making. Each step is tried at once on a bench of models, so that the
/// next can be aimed: at a chip that is busy, or at the microsecond in which a timer ends.
class Script {
 public:
  Script(const std::vector<ChipConfig>& chips, Dice& dice);

  void add(Step step);
  void wait(Duration duration);
  /// Does nothing if that time has passed.
  void wait_until(Time time) { wait(time - now()); }
  void supply(step::Supply::Pin pin, std::optional<Voltage> level) {
    add(step::Supply{pin, level});
  }
  void fault(Fault fault) { add(step::Inject{fault, focus_}); }

  Dice& dice() { return dice_; }
  const Bench& bench() const { return stage_.bench(); }
  const HostTiming& timing() const { return stage_.host().timing(); }
  Time now() const { return bench().now(); }
  const Environment& environment() const { return bench().environment(); }

  /// Chooses which chip the next steps are meant for.
  void refocus() { focus_ = dice_.between<std::size_t>(0, bench().chips().size() - 1); }
  const ChipConfig& chip() const { return bench().chips()[focus_]; }
  const ChipState& state() const { return bench().state(focus_); }

  /// Whether a `fault power-loss` may be under way on the RTL's bench. This bench cannot tell: the
  /// RTL may rightly have set it off with a burn that the models refused.
  bool power_loss_may_strike() const { return power_loss_left_ > Duration{0}; }

  const Scenario& scenario() const { return scenario_; }
  Scenario take() { return std::move(scenario_); }

 private:
  void follow_power_loss(const Step& step);

  Dice& dice_;
  Scenario scenario_;
  Stage stage_;
  std::size_t focus_ = 0;
  bool power_loss_armed_ = false;
  /// Until the supplies are back, if the loss was set off at the last moment.
  Duration power_loss_left_{0};
};

}  // namespace gammatwin
