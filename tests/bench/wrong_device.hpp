#pragma once

#include <algorithm>
#include <functional>

#include "sim/devices/bench_options.hpp"

namespace gammatwin::test {

/// What is wrong with a device.
struct Defect {
  std::function<void(ChipConfig&)> config{};
  std::function<void(Environment&)> senses{};
  std::function<void(ChipState&)> shows{};
  Duration sda_lag{0};
};

/// The RTL with a defect, for lock step to find.
class WrongDevice final : public Device {
 public:
  WrongDevice(std::unique_ptr<Device> core, Defect defect)
      : core_(std::move(core)), defect_(std::move(defect)) {
    look();
  }

  Progress run(Time until) override {
    const Progress progress = core_->run(std::min(until, moves_at_));
    if (core_->pulls_sda() == pulls_) {
      moves_at_ = never;
    } else if (moves_at_ == never) {
      moves_at_ = progress.reached + defect_.sda_lag;
    }
    if (progress.reached >= moves_at_) {
      pulls_ = !pulls_;
      moves_at_ = never;
    }
    look();
    return progress;
  }

  Time next_activity() const override { return std::min(core_->next_activity(), moves_at_); }
  void set_pins(Pins pins) override { core_->set_pins(pins); }
  void inject(Fault fault) override { core_->inject(fault); }
  bool pulls_sda() const override { return pulls_; }
  const ChipState& state() const override { return state_; }

  void set_environment(const Environment& environment) override {
    Environment sensed = environment;
    if (defect_.senses) defect_.senses(sensed);
    core_->set_environment(sensed);
  }

 private:
  void look() {
    state_ = core_->state();
    if (defect_.shows) defect_.shows(state_);
  }

  std::unique_ptr<Device> core_;
  Defect defect_;
  ChipState state_;
  bool pulls_ = false;
  Time moves_at_ = never;
};

inline BenchOptions bench_with(const Defect& defect) {
  return {.chips = {},
          .make_device = [defect](ChipConfig chip, const std::optional<Mtp>& mtp,
                                  const RtlOptions& options) {
            if (defect.config) defect.config(chip);
            return std::make_unique<WrongDevice>(make_rtl_device(chip, mtp, options), defect);
          }};
}

}  // namespace gammatwin::test
