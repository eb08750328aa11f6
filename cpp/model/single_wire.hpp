#pragma once

#include <algorithm>

#include <gammatwin/detail/chip.hpp>

namespace gammatwin::detail {

CtlLevel ctl_level(const Environment& environment);

/// Whether the chip heeds CTL at this moment (CTL-1).
bool listening(const Chip& chip);

/// Whether CTL keeps the chip from answering its address (CTL-2).
inline bool single_wire_busy(const Chip& chip) {
  return chip.wire.excursion.kind == Excursion::Kind::programming ||
         (chip.wire.level != CtlLevel::mid && listening(chip));
}

/// To be called whenever the chip may have stopped listening.
void drop_ctl_unless_listening(Chip& chip);

/// Follows a change of the environment, on a chip that is out of reset.
void sense_single_wire(Chip& chip, Time time);

inline Time single_wire_deadline(const Chip& chip) {
  const Excursion& excursion = chip.wire.excursion;
  return std::min({chip.wire.startup, excursion.width, excursion.rest, excursion.store});
}
void end_single_wire_timer(Chip& chip);

}  // namespace gammatwin::detail
