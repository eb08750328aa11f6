#pragma once

#include <cstdint>

#include <gammatwin/detail/chip.hpp>

namespace gammatwin::detail {

/// One thing that a chip has just done. The comments name the fields that count.
struct Note {
  enum class Kind : std::uint8_t {
    pointer_byte,      ///< `value` is the byte, M bits included
    word_written,      ///< `value` as sent to `address`; `words` is empty if no register is there
    lone_high_byte,    ///< `value` for `address` was dropped at the end of its message
    lone_low_byte,     ///< `value` for `address` was dropped
    byte_past_end,     ///< `value` for `address` was dropped
    command,           ///< `value` is the operation and the operand; it is about to be obeyed
    high_byte_read,    ///< `value` from `address`, which holds `words`
    low_byte_read,     ///< the same; also the MAX9660's only byte
    latched,           ///< the I²C bank went to the DAC bank
    loaded,            ///< `words` came from MTP
    burn_started,      ///< `words`; `value` is the MAX9660's code
    burn_unsupplied,   ///< the same, but AVDD was too low
    word_stored,       ///< `words`
    burn_interrupted,  ///< `words` were still to be stored
    reset,
    stepped,  ///< CTL asked for the VCOM code `value`
    programming_began,
    programming_stores,  ///< VCOM is about to be stored
    programming_ended,
    programming_interrupted,
  };
  Kind kind;
  std::uint8_t address = 0;
  std::uint16_t value = 0;
  WordSet words = 0;
};

/// Hears what a chip does, so that nobody has to work it out again from the bytes.
class Witness {
 public:
  virtual ~Witness() = default;
  virtual void on_note(const Note& note) = 0;
};

inline void tell(const Chip& chip, const Note& note) {
  if (chip.aside.witness != nullptr) chip.aside.witness->on_note(note);
}

}  // namespace gammatwin::detail
