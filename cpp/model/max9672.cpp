// MAX9672, MAX9673, MAX9674: a pointer to words, and an I²C bank in front of the DAC bank (M72-1).

#include "cpp/model/max9672.hpp"

#include <utility>

#include "cpp/model/burner.hpp"
#include "cpp/model/protocol.hpp"
#include "cpp/model/registers.hpp"

namespace gammatwin::detail {
namespace max9672 {
namespace {

bool accepts(const Chip& /*chip*/, std::uint8_t /*value*/) { return true; }

// M72-3
void write_first_byte(Chip& chip, std::uint8_t value) {
  const MemoryBits bits = memory_bits(value);
  if (bits != MemoryBits::acquire_all) chip.state.pointer = pointer_bits(value);
  tell(chip, {.kind = Note::Kind::pointer_byte, .value = value});
  if (bits == MemoryBits::acquire_all) load_on_command(chip, chip.map->all);
  if (bits == MemoryBits::acquire_one && selected(chip) != 0) load_on_command(chip, selected(chip));
}

// The W bits act even where there is no register (M72-5, M72-6, M72-7).
void write_word(Chip& chip, Time time, std::uint16_t value) {
  const WordSet word = selected(chip);
  if (word != 0) write_register(chip, first_of(word), code_in(value));
  chip.message.written |= word;
  tell(chip, {Note::Kind::word_written, chip.state.pointer, value, word});
  advance_pointer(chip);

  const WriteBits bits = write_bits(value);
  if (!moves_outputs(bits)) return;
  latch(chip, chip.map->all);
  tell(chip, {Note::Kind::latched});
  if (bits == WriteBits::burn && chip.message.written != 0) {
    start_burn(chip, time, chip.message.written);
  }
}

// M72-4
void write(Chip& chip, Time time, std::uint8_t value) {
  if (!std::exchange(chip.message.begun, true)) return write_first_byte(chip, value);
  if (const auto high = std::exchange(chip.message.high, std::nullopt)) {
    write_word(chip, time, join(*high, value));
  } else {
    chip.message.high = value;
  }
}

std::uint8_t peek(const Chip& chip) {
  if (past_end(chip)) return 0xFF;
  if (selected(chip) == 0) return undefined_byte(chip);  // M72-7
  const std::size_t word = first_of(selected(chip));
  return chip.message.high ? low_byte(chip, word) : high_byte(chip, word);
}

void read(Chip& chip, std::uint8_t value) {
  const bool low = std::exchange(chip.message.high, std::nullopt).has_value();
  tell(chip, {low ? Note::Kind::low_byte_read : Note::Kind::high_byte_read, chip.state.pointer,
              value, selected(chip)});
  if (low) {
    advance_pointer(chip);
  } else {
    chip.message.high = value;
  }
}

}  // namespace
}  // namespace max9672

const Protocol max9672_protocol{max9672::accepts, max9672::write, max9672::peek, max9672::read,
                                /*deaf_while_burning=*/true};

}  // namespace gammatwin::detail
