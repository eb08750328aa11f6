#pragma once

#include <verilated.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include <gammatwin/state.hpp>

#include "sim/devices/rtl/comparators.hpp"
#include "sim/devices/rtl/core_layout.hpp"

namespace gammatwin {

/// One word of a port that holds codes side by side, ten bits each.
template <std::size_t Words>
Code code_at(const VlWide<Words>& bank, std::size_t word) {
  const std::size_t bit = 10 * word;
  const std::uint64_t pair = bank[bit / 32] | std::uint64_t{bank[(bit + 9) / 32]} << 32U;
  return Code{static_cast<std::uint16_t>(pair >> bit % 32 & 0x3ffU)};
}

inline Code code_at(CData only_code, std::size_t /*word*/) { return Code{only_code}; }

/// Translates between the ports of a Verilated core (docs/cores.md) and the bench's values.
template <typename Core>
class CorePorts {
 public:
  static constexpr bool has_variants = requires { std::declval<Core>().variant_i; };
  static constexpr bool has_a0 = requires { std::declval<Core>().a0_i; };
  static constexpr bool has_corners = requires { std::declval<Core>().typical_i; };
  static constexpr bool has_thermostat = requires { std::declval<Core>().hot_i; };
  static constexpr bool has_ctl = requires { std::declval<Core>().ce_i; };
  static constexpr bool has_many_words = requires { std::declval<Core>().nvm_word_i; };
  static constexpr bool has_i2c_bank = requires { std::declval<Core>().registers_o; };

  CorePorts(Core& core, const ChipConfig& chip) : core_(core), part_(info(chip.part)) {
    core.undefined_i = chip.undefined == Undefined::ones;
    if constexpr (has_variants) core.variant_i = variant();
    if constexpr (has_corners) core.typical_i = chip.corner == Corner::typ;
    if constexpr (has_a0) core.a0_i = chip.a0;
  }

  std::size_t words() const { return part_.words.size(); }

  void set(const Environment& environment) {
    const Comparators bits = compare(Core::family, environment);
    core_.dvdd_ok_i = bits.dvdd_ok;
    core_.avdd_on_i = bits.avdd_on;
    core_.avdd_burn_i = bits.avdd_burn;
    if constexpr (has_thermostat) {
      core_.hot_i = bits.hot;
      core_.cool_i = bits.cool;
    }
    if constexpr (has_ctl) {
      core_.ce_i = environment.ce;
      core_.ctl_low_i = bits.ctl_low;
      core_.ctl_high_i = bits.ctl_high;
      core_.ctl_ramp_i = bits.ctl_ramp;
      core_.ctl_vpp_i = bits.ctl_vpp;
    }
  }

  /// Call `end_strobes` after the next edge.
  void set(Fault fault) {
    const auto level = [&](CData& port, Fault::Kind kind) {
      port = fault.kind == kind || (port != 0 && fault.kind != Fault::Kind::clear);
    };
    level(core_.absent_i, Fault::Kind::absent);
    level(core_.slow_burn_i, Fault::Kind::slow_burn);
    level(core_.worn_out_i, Fault::Kind::worn_out);
    if constexpr (has_many_words) level(core_.wears_out_i, Fault::Kind::wears_out);
    level(core_.refuse_i, Fault::Kind::refuse_byte);
    level(core_.stick_sda_i, Fault::Kind::stuck_sda);
    core_.clear_faults_i = fault.kind == Fault::Kind::clear;
    if (fault.kind == Fault::Kind::refuse_byte) core_.refuse_byte_i = fault.byte;
  }

  void end_strobes() { core_.refuse_i = core_.stick_sda_i = core_.clear_faults_i = 0; }

  /// Points the back door at an index of `Mtp`, and writes it at the next edge if `word` is given.
  void open_back_door(std::size_t index, const MtpWord* word) {
    if constexpr (has_many_words) core_.nvm_word_i = static_cast<CData>(number(index));
    core_.nvm_write_i = word != nullptr;
    if (word == nullptr) return;
    using Port = std::remove_reference_t<decltype(core_.nvm_code_i)>;
    core_.nvm_code_i = static_cast<Port>(word->code.value);
    core_.nvm_burns_i = static_cast<Port>(word->burns);
  }

  MtpWord back_door() const { return {Code{core_.nvm_code_o}, core_.nvm_burns_o}; }

  /// With `stored_o`: takes in the word that the coming edge stores. True if the word changes.
  bool read_store(ChipState& state) {
    if constexpr (has_many_words) {
      core_.eval();  // a fault that has just been injected decides what is stored
      const MtpWord stored{Code{core_.stored_code_o}, core_.stored_burns_o};
      for (std::size_t i = 0; i < words(); ++i) {
        if (number(i) == core_.stored_word_o) return std::exchange(state.mtp[i], stored) != stored;
      }
    }
    return false;
  }

  /// Brings the rest of `state` up to date. True if anything but the pointer has changed.
  bool read(ChipState& state) {
    bool changed = take(seen_.phase, core_.phase_o);
    changed = take(seen_.outputs_on, core_.outputs_on_o) || changed;
    changed = take(seen_.dacs, core_.dacs_o) || changed;
    if constexpr (has_i2c_bank) changed = take(seen_.registers, core_.registers_o) || changed;
    if constexpr (has_many_words) {
      state.pointer = core_.pointer_o;
    } else {
      changed = std::exchange(seen_.only_word, back_door()) != back_door() || changed;
      state.mtp[0] = seen_.only_word;
    }
    if (changed) decode(state);
    return changed;
  }

 private:
  using Layout = CoreLayout<Core::family>;

  struct Outputs {
    CData phase;
    std::remove_reference_t<decltype(Core::outputs_on_o)> outputs_on;
    std::remove_reference_t<decltype(Core::dacs_o)> dacs;
    VlWide<6> registers;
    MtpWord only_word;
  };

  /// Copies `port` if it differs.
  template <typename Port>
  static bool take(Port& copy, const Port& port) {
    if (std::memcmp(&copy, &port, sizeof port) == 0) return false;
    copy = port;
    return true;
  }

  /// A family's parts are its variants, in the order in which they are listed.
  CData variant() const {
    return static_cast<CData>(std::ranges::count_if(all_parts(), [&](const PartInfo& other) {
      return other.family == part_.family && other.part < part_.part;
    }));
  }

  std::size_t number(std::size_t index) const { return Layout::word_number(part_, index); }

  void decode(ChipState& state) const {
    state.phase = static_cast<Phase>(seen_.phase);
    state.outputs_on = 0;
    const std::uint32_t on_by_word = std::uint32_t{seen_.outputs_on} << Layout::first_output;
    for (std::size_t i = 0; i < words(); ++i) {
      const std::size_t word = number(i);
      state.outputs_on |= (on_by_word >> word & 1U) << i;
      state.registers[i] =
          has_i2c_bank ? code_at(seen_.registers, word) : code_at(seen_.dacs, word);
      if (has_pin(part_.words[i])) state.dacs[i] = code_at(seen_.dacs, word);
    }
  }

  Core& core_;
  const PartInfo& part_;
  Outputs seen_{};
};

}  // namespace gammatwin
