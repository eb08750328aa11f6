#pragma once

#include <verilated.h>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include <gammatwin/state.hpp>

#include "sim/devices/rtl/comparators.hpp"

namespace gammatwin {

/// Translates between the ports of a Verilated core (docs/cores.md) and the bench's values.
template <typename Core>
class CorePorts {
 public:
  static constexpr bool is_max9665 = requires { std::declval<Core>().ce_i; };
  static constexpr bool is_max9672 = requires { std::declval<Core>().a0_i; };
  static constexpr bool is_max9660 = !is_max9665 && !is_max9672;

  CorePorts(Core& core, const ChipConfig& chip)
      : core_(core), words_(info(chip.part).words.size()) {
    core.undefined_i = chip.undefined == Undefined::ones;
    if constexpr (is_max9665) {
      core.variant_i = variant(chip.part, Part::max9665);
      core.typical_i = chip.corner == Corner::typ;
    } else if constexpr (is_max9672) {
      core.variant_i = variant(chip.part, Part::max9672);
      core.a0_i = chip.a0;
    }
  }

  std::size_t words() const { return words_; }

  void set(const Environment& environment) {
    const Comparators bits = compare(is_max9660 ? Family::max9660 : Family::max9665, environment);
    core_.dvdd_ok_i = bits.dvdd_ok;
    core_.avdd_on_i = bits.avdd_on;
    core_.avdd_burn_i = bits.avdd_burn;
    if constexpr (!is_max9660) {
      core_.hot_i = bits.hot;
      core_.cool_i = bits.cool;
    }
    if constexpr (is_max9665) {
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
    if constexpr (!is_max9660) level(core_.wears_out_i, Fault::Kind::wears_out);
    level(core_.refuse_i, Fault::Kind::refuse_byte);
    level(core_.stick_sda_i, Fault::Kind::stuck_sda);
    core_.clear_faults_i = fault.kind == Fault::Kind::clear;
    if (fault.kind == Fault::Kind::refuse_byte) core_.refuse_byte_i = fault.byte;
  }

  void end_strobes() { core_.refuse_i = core_.stick_sda_i = core_.clear_faults_i = 0; }

  /// Points the back door at an index of `Mtp`, and writes it at the next edge if `word` is given.
  void open_back_door(std::size_t index, const MtpWord* word) {
    if constexpr (!is_max9660) core_.nvm_word_i = static_cast<CData>(number(index));
    core_.nvm_write_i = word != nullptr;
    if (word == nullptr) return;
    using Port = std::remove_reference_t<decltype(core_.nvm_code_i)>;
    core_.nvm_code_i = static_cast<Port>(word->code.value);
    core_.nvm_burns_i = static_cast<Port>(word->burns);
  }

  MtpWord back_door() const { return {Code{core_.nvm_code_o}, core_.nvm_burns_o}; }

  /// Takes in the word that the coming edge stores, if any. It must be called with the inputs as
  /// that edge will find them, since a fault decides what is stored. True if the word changes.
  bool read_store(ChipState& state) const {
    if constexpr (!is_max9660) {
      if (core_.stored_o == 0) return false;
      const MtpWord stored{Code{core_.stored_code_o}, core_.stored_burns_o};
      for (std::size_t i = 0; i < words_; ++i) {
        if (number(i) == core_.stored_word_o) return std::exchange(state.mtp[i], stored) != stored;
      }
    }
    return false;
  }

  /// Brings the rest of `state` up to date. It must be called after every edge. True if anything
  /// but the pointer has changed.
  bool read(ChipState& state) {
    bool changed = is_max9660 && std::exchange(state.mtp[0], back_door()) != back_door();
    if (take(state.phase, static_cast<Phase>(core_.phase_o))) changed = true;
    if (take(outputs_on_, core_.outputs_on_o)) {
      changed = true;
      state.outputs_on = 0;
      const std::uint32_t by_number = std::uint32_t{outputs_on_} << (is_max9665 ? limits : 0);
      for (std::size_t i = 0; i < words_; ++i)
        state.outputs_on |= (by_number >> number(i) & 1U) << i;
    }
    if (take(dacs_, core_.dacs_o)) {
      changed = true;
      read_dacs(state);
    }
    if constexpr (is_max9672) {
      if (take(registers_, core_.registers_o)) {
        changed = true;
        for (std::size_t i = 0; i < words_; ++i) state.registers[i] = code(registers_, i);
      }
    }
    if constexpr (!is_max9660) state.pointer = core_.pointer_o;
    return changed;
  }

 private:
  using Dacs = std::remove_reference_t<decltype(Core::dacs_o)>;
  static constexpr std::size_t limits = 2;  ///< VCOMMIN and VCOMMAX
  static constexpr std::size_t max9672_vcom = 16;

  static CData variant(Part part, Part first) {
    return static_cast<CData>(static_cast<int>(part) - static_cast<int>(first));
  }

  /// Copies `port` if it differs.
  template <typename Copy, typename Port>
  static bool take(Copy& copy, const Port& port) {
    static_assert(sizeof copy == sizeof port);
    if (std::memcmp(&copy, &port, sizeof copy) == 0) return false;
    std::memcpy(&copy, &port, sizeof copy);
    return true;
  }

  /// The core's number for an index of `PartInfo::words`.
  std::size_t number(std::size_t index) const {
    const std::size_t gammas = words_ - limits - 1;
    return is_max9672 && index >= gammas ? index - gammas + max9672_vcom : index;
  }

  template <typename Wide>
  Code code(const Wide& bank, std::size_t index) const {
    const std::size_t bit = 10 * number(index);
    const std::uint64_t pair = bank[bit / 32] | std::uint64_t{bank[(bit + 9) / 32]} << 32U;
    return Code{static_cast<std::uint16_t>(pair >> bit % 32 & 0x3ffU)};
  }

  void read_dacs(ChipState& state) const {
    if constexpr (is_max9660) {
      state.registers[0] = state.dacs[0] = Code{dacs_};
    } else if constexpr (is_max9665) {
      for (std::size_t i = 0; i < words_; ++i) state.registers[i] = code(dacs_, i);
      for (std::size_t i = limits; i < words_; ++i) state.dacs[i] = state.registers[i];
    } else {
      for (std::size_t i = 0; i < words_ - limits; ++i) state.dacs[i] = code(dacs_, i);
    }
  }

  Core& core_;
  std::size_t words_;
  std::remove_reference_t<decltype(Core::outputs_on_o)> outputs_on_{};
  Dacs dacs_{};
  VlWide<6> registers_{};
};

}  // namespace gammatwin
