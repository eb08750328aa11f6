#pragma once

#include <cstdint>

#include <gammatwin/internal/register_map.hpp>

namespace gammatwin {

/// One thing that a chip has just done. The comments name the fields that count.
struct ChipEvent {
  enum class Kind : std::uint8_t {
    pointer_set,       ///< by the byte `value`, which may hold command bits too
    pointer_kept,      ///< the byte `value` came in its place, and left it alone
    word_written,      ///< `value` as sent to `address`; `words` is empty if no register is there
    lone_high_byte,    ///< `value` for `address` was dropped at the end of its message
    lone_low_byte,     ///< `value` for `address` was dropped
    byte_past_end,     ///< `value` for `address` was dropped
    command,           ///< `value` is the command word; it is about to be obeyed
    no_operation,      ///< that command was the NOP
    high_byte_read,    ///< `value` from `address`, which holds `words`
    low_byte_read,     ///< the same; also the only byte of a one-byte word
    latched,           ///< the I²C bank went to the DAC bank
    loaded,            ///< `words` came from MTP
    nothing_to_load,   ///< a load named `address`, which has no register
    burn_started,      ///< `words`; `value` is the code of a one-time burn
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

/// Is told what a chip does, so that nobody has to work it out again from the bytes.
class detail::ChipListener {
 public:
  virtual ~ChipListener() = default;
  virtual void on_event(const ChipEvent& event) = 0;
};
using detail::ChipListener;

/// Why a chip did not acknowledge a byte.
enum class Refusal : std::uint8_t {
  none,
  unpowered,
  loading,
  burning,
  single_wire,
  fault,
  no_slot,
  bad_operand,
  unexplained,  ///< a real chip refused what the model takes
};

}  // namespace gammatwin
