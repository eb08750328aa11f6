#pragma once

#include <gammatwin/internal/chip_event.hpp>

namespace gammatwin::detail {

inline void emit(const Chip& chip, const ChipEvent& event) {
  if (chip.bookkeeping.listener != nullptr) chip.bookkeeping.listener->on_event(event);
}

/// Every change to `ChipState`, but for the pointer, goes through here.
template <typename Value>
void update(Chip& chip, Value& field, const Value& value) {
  if (field == value) return;
  field = value;
  ++chip.bookkeeping.revision;
}

/// A byte of undefined bits (BUS-10).
inline std::uint8_t undefined_byte(const Chip& chip) {
  return chip.config.undefined == Undefined::ones ? 0xFF : 0x00;
}

inline std::uint16_t join(std::uint8_t high, std::uint8_t low) {
  return static_cast<std::uint16_t>(high << 8 | low);
}

/// A 10-bit register as it is read.
inline std::uint8_t high_byte(const Chip& chip, std::size_t word) {
  return static_cast<std::uint8_t>(chip.state.registers[word].value >> 8 |
                                   (undefined_byte(chip) & 0xFC));
}
inline std::uint8_t low_byte(const Chip& chip, std::size_t word) {
  return static_cast<std::uint8_t>(chip.state.registers[word].value);
}

inline bool past_end(const Chip& chip) { return chip.map->past_end(chip.state.pointer); }

inline void advance_pointer(Chip& chip) {
  if (!past_end(chip)) ++chip.state.pointer;
}

/// The register that the pointer selects, or the empty set.
inline WordSet selected(const Chip& chip) { return chip.map->word_at(chip.state.pointer); }

/// Every value written or stepped into VCOM passes through the window (WIN-1).
inline void write_register(Chip& chip, std::size_t word, Code code) {
  const RegisterMap& map = *chip.map;
  if (word == map.vcom && map.has_window()) code = map.window(chip.state).clamp(code);
  update(chip, chip.state.registers[word], code);
}

/// Copies registers to their DACs, without regard to the window (WIN-3).
inline void latch(Chip& chip, WordSet words) {
  for_each_word(words & chip.map->outputs(), [&](std::size_t word) {
    update(chip, chip.state.dacs[word], chip.state.registers[word]);
  });
}

/// Copies MTP to registers and DACs, without regard to the window (WIN-3).
inline void load(Chip& chip, WordSet words) {
  for_each_word(words, [&](std::size_t word) {
    update(chip, chip.state.registers[word], chip.state.mtp[word].code);
  });
  latch(chip, words);
  emit(chip, {.kind = ChipEvent::Kind::loaded, .words = words});
}

/// A load that the host asked for, which may take longer to show than a write (BUS-6).
inline void load_on_command(Chip& chip, WordSet words) {
  chip.bookkeeping.loaded_from_mtp = true;
  load(chip, words);
}

}  // namespace gammatwin::detail
