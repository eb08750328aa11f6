#pragma once

#include <algorithm>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include "sim/devices/bench_options.hpp"
#include "sim/devices/rtl/core_device.hpp"

namespace gammatwin::test {

/// Ports side by side as a binary number, the first lowest, in the order of replay_bench.v.
class PortBits {
 public:
  void add(IData port, int width) {
    for (int bit = 0; bit < width; ++bit) bits_ += (port >> bit & 1U) != 0 ? '1' : '0';
  }
  template <std::size_t Words>
  void add(const VlWide<Words>& port, int width) {
    for (int word = 0; 32 * word < width; ++word) add(port[word], std::min(32, width - 32 * word));
  }
  void add_flags(std::initializer_list<CData> ports) {
    for (const CData port : ports) add(port, 1);
  }
  std::string text() const { return {bits_.rbegin(), bits_.rend()}; }

 private:
  std::string bits_;
};

/// A run of clock edges with the same inputs, and the outputs after it.
struct Vector {
  int edges;
  Pins pins;
  std::string inputs;
  std::string outputs;
};

inline std::ostream& operator<<(std::ostream& out, const std::vector<Vector>& vectors) {
  for (const Vector& it : vectors) out << it.edges << ' ' << it.inputs << ' ' << it.outputs << '\n';
  return out;
}

/// A Verilated core that writes down its ports at each edge.
template <typename Core>
class RecordedCore : public Core {
 public:
  using Core::Core;

  /// Puts one on a bench. An edge that changes the outputs ends a vector only if `every_change`.
  static BenchOptions::DeviceMaker maker(std::vector<Vector>& vectors, bool every_change) {
    return [&vectors, every_change](const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                    const RtlOptions& options) {
      return std::make_unique<CoreDevice<RecordedCore, 12>>(shared_context(), chip, mtp, options,
                                                            [&](RecordedCore& core) {
                                                              core.vectors_ = &vectors;
                                                              core.every_change_ = every_change;
                                                            });
    };
  }

  Clocked clock(std::int64_t /*most*/ = 1) {
    const Clocked clocked = Core::clock();
    Vector now{1, {this->scl_i != 0, this->sda_i != 0}, inputs(), outputs()};
    if (!vectors_->empty() && vectors_->back().inputs == now.inputs &&
        (!every_change_ || vectors_->back().outputs == now.outputs)) {
      now.edges += vectors_->back().edges;
      vectors_->pop_back();
    }
    vectors_->push_back(now);
    return clocked;
  }

 private:
  using Ports = CorePorts<Core>;
  static constexpr int code_bits = Ports::has_many_words ? 10 : 7;
  static constexpr int burn_bits = Ports::has_many_words ? 16 : 5;
  static constexpr int word_bits = Ports::has_ctl ? 4 : 5;
  static constexpr int pins = Ports::has_ctl ? 11 : Ports::has_i2c_bank ? 17 : 1;
  static constexpr int dacs = Ports::has_ctl ? 13 : pins;

  std::string inputs() const {
    const Core& it = *this;
    PortBits bits;
    bits.add_flags({it.scl_i, it.sda_i, it.dvdd_ok_i, it.avdd_on_i, it.avdd_burn_i, it.undefined_i,
                    it.nvm_write_i, it.absent_i, it.slow_burn_i, it.worn_out_i, it.refuse_i,
                    it.stick_sda_i, it.clear_faults_i});
    bits.add(it.refuse_byte_i, 16);
    bits.add(it.skip_i, 28);
    bits.add(it.nvm_code_i, code_bits);
    bits.add(it.nvm_burns_i, burn_bits);
    if constexpr (Ports::has_many_words) {
      bits.add_flags({it.hot_i, it.cool_i, it.wears_out_i});
      bits.add(it.variant_i, 2);
      bits.add(it.nvm_word_i, word_bits);
    }
    if constexpr (Ports::has_ctl) {
      bits.add_flags(
          {it.ce_i, it.ctl_low_i, it.ctl_high_i, it.ctl_ramp_i, it.ctl_vpp_i, it.typical_i});
    }
    if constexpr (Ports::has_a0) bits.add(it.a0_i, 1);
    return bits.text();
  }

  std::string outputs() const {
    const Core& it = *this;
    PortBits bits;
    bits.add_flags({it.sda_pull_o, it.addressed_o, it.stored_o});
    bits.add(it.phase_o, 2);
    bits.add(it.quiet_o, 28);
    bits.add(it.nvm_code_o, code_bits);
    bits.add(it.nvm_burns_o, burn_bits);
    bits.add(it.outputs_on_o, pins);
    bits.add(it.dacs_o, dacs * code_bits);
    if constexpr (Ports::has_many_words) {
      bits.add(it.pointer_o, 5);
      bits.add(it.stored_code_o, code_bits);
      bits.add(it.stored_burns_o, burn_bits);
      bits.add(it.stored_word_o, word_bits);
    }
    if constexpr (Ports::has_i2c_bank) bits.add(it.registers_o, 190);
    return bits.text();
  }

  std::vector<Vector>* vectors_ = nullptr;
  bool every_change_ = false;
};

}  // namespace gammatwin::test
