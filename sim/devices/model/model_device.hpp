#pragma once

#include "sim/bench/byte_device.hpp"
#include "sim/bench/lockstep/target.hpp"

namespace gammatwin {

/// The golden model in a chip's place on the bus. It reads the lines through the bench's monitor.
class ModelDevice final : public ByteDevice {
 public:
  explicit ModelDevice(const Model& model) : target_(model), reported_(model.revision()) {}

  Progress run(Time until) override;
  Time next_activity() const override;
  void set_pins(Pins /*pins*/) override {}
  void set_environment(const Environment& environment) override;
  void inject(Fault fault) override;
  bool pulls_sda() const override { return pulls_sda_; }
  const ChipState& state() const override { return model().state(); }

  void on_edge(const Edge& edge) override;
  void on_bus(const BusEvent& event) override { target_.on_bus(event); }
  std::optional<std::uint8_t> sending() const override { return model().sending(); }
  bool acknowledges() const override { return model().acknowledges(); }

 private:
  const Model& model() const { return target_.model(); }
  void move_sda_at(Time time);

  Target target_;
  Time now_{0};
  Time sda_moves_at_ = never;
  bool pulls_sda_ = false;
  std::uint64_t reported_;
};

}  // namespace gammatwin
