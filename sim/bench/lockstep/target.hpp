#pragma once

#include <gammatwin/model.hpp>

#include "cpp/bus/events.hpp"

namespace gammatwin {

/// The model as a bus target: turns its byte-level answers into the level it wants on SDA.
class Target {
 public:
  explicit Target(const Model& model) : model_(model) {}

  Model& model() { return model_; }
  const Model& model() const { return model_; }

  /// What SDA should be doing once the hold time after the last falling clock is over.
  bool pulls_sda() const { return pulls_sda_; }

  void on_bus(const BusEvent& event) {
    switch (event.kind) {
      case BusEvent::Kind::start:
        return model_.start(event.time);
      case BusEvent::Kind::stop:
        return model_.stop(event.time);
      case BusEvent::Kind::byte:
        return model_.byte(event.time, event.value);
      case BusEvent::Kind::ack:
        return model_.ack_clock(event.time, event.value != 0);
      case BusEvent::Kind::ignored_stop:
        return;
    }
  }

  /// `clocks` is as in `Edge`.
  void clock_fell(int clocks) {
    model_.clock_fell();
    if (model_.stuck()) {
      pulls_sda_ = true;
    } else if (clocks == 8) {
      pulls_sda_ = model_.acknowledges();
    } else if (const std::optional<std::uint8_t> byte = model_.sending(); byte && clocks > 0) {
      const int bits_sent = clocks == 9 ? 0 : clocks;
      pulls_sda_ = (*byte << bits_sent & 0x80) == 0;
    } else {
      pulls_sda_ = false;
    }
  }

  void set_environment(Time time, const Environment& environment) {
    model_.set_environment(time, environment);
    if (model_.state().phase == Phase::reset) pulls_sda_ = false;
  }

  void inject(Time time, Fault fault) {
    const bool was_stuck = model_.stuck();
    model_.inject(time, fault);
    if (model_.stuck() != was_stuck) pulls_sda_ = model_.stuck();
  }

  bool operator==(const Target&) const = default;

 private:
  Model model_;
  bool pulls_sda_ = false;
};

}  // namespace gammatwin
