#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "sim/devices/rtl/core_ports.hpp"
#include "sim/devices/rtl/rtl_device.hpp"

namespace gammatwin {

/// The cores use neither a context's time nor its files, so devices on all threads can share one.
inline VerilatedContext& shared_context() {
  // Left to itself, a context starts a thread for each processor.
  struct SingleThreaded : VerilatedContext {
    SingleThreaded() { threads(1); }
  };
  static SingleThreaded context;
  return context;
}

/// Any Verilated build of a core, with CLK_HZ of `Mhz` megahertz, as a device. It uses ports only.
template <typename Core, int Mhz>
class CoreDevice final : public Device {
 public:
  /// `prepare` may set further inputs of a special build before the first edge.
  CoreDevice(VerilatedContext& context, const ChipConfig& chip, const std::optional<Mtp>& mtp,
             const RtlOptions& options, const std::function<void(Core&)>& prepare = {})
      : core_(&context), ports_(core_, chip), phase_(options.clock_phase) {
    if (prepare) prepare(core_);
    core_.scl_i = core_.sda_i = 1;
    for (std::size_t word = 0; word < ports_.words(); ++word) {
      if (mtp) {
        ports_.open_back_door(word, &(*mtp)[word]);
        clock();
      }
      ports_.open_back_door(word, nullptr);
      clock();
      state_.mtp[word] = ports_.back_door();
    }
    ports_.set(Environment{});
    wake();
    while (next_edge_ < power_up_edges) advance(power_up_edges);
    clock();
    next_edge_ = edges_until(Time{0});
    skips_ = options.skip_idle;
    wake();
  }

  Progress run(Time until) override {
    const std::int64_t end = edges_until(until);
    while (next_edge_ < end) {
      const CData pulled = core_.sda_pull_o;
      const std::uint8_t pointer = state_.pointer;
      const bool changed = advance(end);
      if (changed || pulled != core_.sda_pull_o || pointer != state_.pointer) {
        return {edge_time(next_edge_ - 1), changed};
      }
    }
    return {until, false};
  }

  Time next_activity() const override {
    return quiet_ == endless ? never : edge_time(next_edge_ + quiet_);
  }

  void set_pins(Pins pins) override {
    core_.scl_i = pins.scl;
    core_.sda_i = pins.sda;
    wake();
  }

  void set_environment(const Environment& environment) override {
    ports_.set(environment);
    wake();
  }

  void inject(Fault fault) override {
    ports_.set(fault);
    wake();
  }

  bool pulls_sda() const override { return core_.sda_pull_o != 0; }
  const ChipState& state() const override { return state_; }

 private:
  static constexpr std::int64_t endless = (1 << 28) - 1;
  /// Longer than any power-up load. A fixed time, so that a broken core cannot hang the bench.
  static constexpr std::int64_t power_up_edges = std::int64_t{500} * Mhz;

  /// Edge n comes n periods after the phase, rounded up to a nanosecond.
  Time edge_time(std::int64_t edge) const {
    return phase_ + Duration{edge / Mhz * 1000 + (edge % Mhz * 1000 + Mhz - 1) / Mhz};
  }

  std::int64_t edges_until(Time time) const {
    const std::int64_t elapsed = (time - phase_).count();
    return elapsed < 0 ? 0 : elapsed / 1000 * Mhz + elapsed % 1000 * Mhz / 1000 + 1;
  }

  void wake() { quiet_ = 0; }

  /// Passes at least one of the edges before `end`, and clocks at most one. The last quiet edge is
  /// always clocked, to tell the timers of those left out; an input that changes earlier is still
  /// in its synchroniser at the edge that tells them.
  bool advance(std::int64_t end) {
    if (quiet_ > 1) {
      const std::int64_t left = end - next_edge_;
      const std::int64_t edges = quiet_ == endless ? left : std::min(left, quiet_ - 1);
      if (quiet_ != endless) quiet_ -= edges;
      skipped_ = std::min(skipped_ + edges, endless - 1);
      next_edge_ += edges;
      if (next_edge_ == end) return false;
    }
    return clock();
  }

  bool clock() {
    core_.skip_i = static_cast<IData>(std::exchange(skipped_, 0));
    core_.clk_i = 0;
    core_.eval();
    const bool stored = ports_.read_store(state_);
    core_.clk_i = 1;
    core_.eval();
    ports_.end_strobes();
    ++next_edge_;
    quiet_ = skips_ ? core_.quiet_o : 0;
    return ports_.read(state_) || stored;
  }

  Core core_;
  CorePorts<Core> ports_;
  Duration phase_;
  bool skips_ = true;
  std::int64_t next_edge_ = 0;
  std::int64_t quiet_ = 0;    ///< edges from the next on that only count time
  std::int64_t skipped_ = 0;  ///< edges passed that the core has not been told of
  ChipState state_;
};

}  // namespace gammatwin
