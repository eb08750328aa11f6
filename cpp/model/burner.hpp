#pragma once

#include <algorithm>

#include <gammatwin/internal/register_map.hpp>

namespace gammatwin::detail {

inline bool can_burn(const Chip& chip) {
  return chip.environment.avdd >= chip.map->part->burn_supply;
}

/// Whether a burn makes the chip refuse every byte (M65-6, M72-6).
inline bool blocked_by_burn(const Chip& chip) {
  return chip.state.phase == Phase::burning && chip.map->family->burn_blocks_bus;
}

/// Starts to store the registers in `words`, or in a one-time memory `one_time_code`, if AVDD
/// allows.
void start_burn(Chip& chip, Time time, WordSet words, Code one_time_code = {});

inline Time burner_deadline(const Chip& chip) {
  return std::min(chip.burner.next_word, chip.burner.end);
}
void end_burner_timer(Chip& chip);

/// A supply has failed: the words that are not yet stored keep their old values (PWR-5).
void interrupt_burn(Chip& chip);

/// One burn of one word, with its wear (PWR-6).
void store(Chip& chip, std::size_t word, Code code);

}  // namespace gammatwin::detail
