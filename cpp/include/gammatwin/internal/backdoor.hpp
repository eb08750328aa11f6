#pragma once

#include <chrono>
#include <cstddef>

#include <gammatwin/internal/chip_event.hpp>
#include <gammatwin/model.hpp>

namespace gammatwin {

using detail::CtlLevel;

/// How long CTL must rest at mid for a pulse to be over (CTL-3).
inline constexpr Duration ctl_pulse_rest = std::chrono::microseconds{10};

/// What the rule checker and the coverage need of a `Model` beyond its pins: its events, its
/// reasons, and a way to make it follow a chip that answers otherwise.
class Backdoor {
 public:
  /// `model` outlives it.
  explicit Backdoor(Model& model) : model_(model), chip_(detail::inside(model)) {}

  /// Sends the model's events to `listener`, or with null to nobody. A copy of the model keeps it.
  void set_listener(ChipListener* listener) { chip_.bookkeeping.listener = listener; }

  /// Why the model does not acknowledge the byte that it was last given. Ask before `ack_clock`,
  /// and only about a byte that was meant for this chip.
  Refusal refusal() const;
  /// Ends the load or the burn early, and decides again on the byte that awaits its ninth clock,
  /// if there is one.
  void decide_again_when_ready(Time time);
  /// Replaces the model's answer to that byte.
  void overrule(bool acknowledges);

  /// These replace a code with one that was learnt from a real chip. They raise no event.
  void set_register(std::size_t word, Code code);
  void set_dac(std::size_t word, Code code);
  void set_mtp(std::size_t word, Code code);

  /// When the burn that is under way ends, or `never`.
  Time burn_end() const { return chip_.burner.end; }
  /// The registers that a burn would store if the present message asked for one (M72-6).
  WordSet written_in_message() const { return chip_.message.written; }

  /// The level on CTL, even if the chip is in reset.
  CtlLevel ctl_level() const;
  /// Whether the chip heeds the pulse or the programming cycle that is on CTL (CTL-1).
  bool follows_ctl() const;

  /// Every state variable, for coverage points alone. A rule must not depend on them.
  const detail::Chip& internals() const { return chip_; }

 private:
  Model& model_;
  detail::Chip& chip_;
};

}  // namespace gammatwin
