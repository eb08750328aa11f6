// MAX9665, MAX9666, MAX9667: a pointer to bytes, words that act at once, and a command register.

#include "cpp/model/max9665.hpp"

#include <utility>

#include "cpp/model/burner.hpp"
#include "cpp/model/protocol.hpp"
#include "cpp/model/registers.hpp"

namespace gammatwin::detail {
namespace max9665 {

bool bad_operand(const Chip& chip, std::uint8_t value) {
  return chip.state.pointer == operand_address && chip.message.high == mov && !Move{value}.valid();
}

namespace {

bool at_high_byte(const Chip& chip) { return chip.state.pointer % 2 == 0; }

bool accepts(const Chip& chip, std::uint8_t value) { return !bad_operand(chip, value); }

// M65-4, M65-5
void obey(Chip& chip, Time time, std::uint8_t operation, std::uint8_t operand) {
  tell(chip, {.kind = Note::Kind::command, .value = join(operation, operand)});
  const Move move{operand};
  if (operation != mov || !move.valid() || move.to_self()) return;
  if (move.to_mtp()) {
    start_burn(chip, time, move.words(*chip.map));
  } else {
    load_on_command(chip, move.words(*chip.map));
  }
}

// A word counts only if its low byte directly follows its high byte in one message (M65-2).
void write_low_byte(Chip& chip, Time time, std::uint8_t low) {
  const std::uint8_t address = chip.state.pointer;
  const std::optional<std::uint8_t> high = std::exchange(chip.message.high, std::nullopt);
  if (!high) return tell(chip, {Note::Kind::lone_low_byte, address, low});
  if (address == operand_address) return obey(chip, time, *high, low);

  const WordSet word = selected(chip);
  write_register(chip, first_of(word), code_in(join(*high, low)));
  latch(chip, word);
  tell(chip,
       {Note::Kind::word_written, static_cast<std::uint8_t>(address - 1), join(*high, low), word});
}

// M65-1
void write(Chip& chip, Time time, std::uint8_t value) {
  if (!std::exchange(chip.message.begun, true)) {
    chip.state.pointer = value;
    return tell(chip, {.kind = Note::Kind::pointer_byte, .value = value});
  }
  if (past_end(chip)) {
    tell(chip, {Note::Kind::byte_past_end, chip.state.pointer, value});
  } else if (at_high_byte(chip)) {
    chip.message.high = value;
  } else {
    write_low_byte(chip, time, value);
  }
  advance_pointer(chip);
}

std::uint8_t peek(const Chip& chip) {
  if (past_end(chip)) return 0xFF;
  if (chip.state.pointer <= operand_address) return undefined_byte(chip);  // M65-3
  const std::size_t word = first_of(selected(chip));
  return at_high_byte(chip) ? high_byte(chip, word) : low_byte(chip, word);
}

void read(Chip& chip, std::uint8_t value) {
  tell(chip, {at_high_byte(chip) ? Note::Kind::high_byte_read : Note::Kind::low_byte_read,
              chip.state.pointer, value, selected(chip)});
  advance_pointer(chip);
}

}  // namespace
}  // namespace max9665

const Protocol max9665_protocol{max9665::accepts, max9665::write, max9665::peek, max9665::read,
                                /*deaf_while_burning=*/true};

}  // namespace gammatwin::detail
