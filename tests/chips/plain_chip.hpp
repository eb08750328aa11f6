#pragma once

#include <gammatwin/internal/family.hpp>

#include "Vseven_chips.h"
#include "sim/bench/device.hpp"
#include "sim/devices/rtl/comparators.hpp"
#include "sim/devices/rtl/core_ports.hpp"

namespace gammatwin::test {

/// One of the plain chips at 12 MHz, whose every register starts with a random value. It shows its
/// outputs, and nothing else of its state.
class PlainChip final : public Device {
 public:
  enum class Dvdd : std::uint8_t { drives_its_port, drives_reset };

  PlainChip(const ChipConfig& chip, int seed, Dvdd dvdd)
      : part_(info(chip.part)), dvdd_(dvdd), chips_(randomized(context_, seed)) {
    chips_.clocks_i = 0;
    chips_.part_i = static_cast<CData>(chip.part);
    chips_.a0_i = chip.a0;
    set_pins({});
    set_environment({});
    chips_.eval();
  }

  /// The shortest reset, and then longer than any load.
  void start() {
    chips_.rst_ni = 0;
    clock();
    chips_.rst_ni = 1;
    for (int edge = 0; edge < 12 * 500; ++edge) clock();
  }

  Progress run(Time until) override {
    while (next_activity() <= until) {
      const Time now = next_activity();
      const bool pulled = pulls_sda();
      ++edges_;
      const bool changed = clock();
      if (changed || pulls_sda() != pulled) return {now, changed};
    }
    return {until, false};
  }

  Time next_activity() const override { return Time{(edges_ + 1) * 1000 / 12}; }

  void set_pins(Pins pins) override {
    chips_.scl_i = pins.scl;
    chips_.sda_i = pins.sda;
  }

  void set_environment(const Environment& environment) override {
    const Comparators say = compare(part_.family, environment);
    const bool by_reset = dvdd_ == Dvdd::drives_reset;
    chips_.rst_ni = say.dvdd_ok || !by_reset;
    chips_.supplies_i = bits({say.dvdd_ok || by_reset, say.avdd_on, say.avdd_burn});
    chips_.ce_i = environment.ce;
    chips_.ctl_i = bits({say.ctl_low, say.ctl_high, say.ctl_ramp, say.ctl_vpp});
  }

  void inject(Fault /*fault*/) override { throw std::logic_error("a plain chip has no faults"); }
  bool pulls_sda() const override { return chips_.sda_pull_o != 0; }
  const ChipState& state() const override { return state_; }

  /// True if an output has changed.
  bool clock() {
    chips_.clocks_i = static_cast<CData>(1U << chips_.part_i);
    chips_.eval();
    chips_.clocks_i = 0;
    chips_.eval();
    const auto before = std::pair{state_.dacs, state_.outputs_on};
    state_.outputs_on = 0;
    for (std::size_t i = 0, channel = 0; i < part_.words.size(); ++i) {
      const WordKind kind = part_.words[i].kind;
      if (!has_pin(part_.words[i])) continue;
      state_.dacs[i] =
          kind == WordKind::vcom ? Code{chips_.vcom_o} : code_at(chips_.gamma_o, channel++);
      state_.outputs_on |= std::uint32_t{chips_.outputs_on_o} << i;
    }
    return before != std::pair{state_.dacs, state_.outputs_on};
  }

 private:
  static VerilatedContext* randomized(VerilatedContext& context, int seed) {
    constexpr int random_values = 2;
    context.threads(1);
    context.randReset(random_values);
    context.randSeed(seed);
    return &context;
  }

  static CData bits(std::initializer_list<bool> lowest_first) {
    unsigned value = 0;
    for (unsigned place = 0; const bool bit : lowest_first) value |= unsigned{bit} << place++;
    return static_cast<CData>(value);
  }

  const PartInfo& part_;
  Dvdd dvdd_;
  VerilatedContext context_;
  Vseven_chips chips_;
  std::int64_t edges_ = 0;
  ChipState state_;
};

}  // namespace gammatwin::test
