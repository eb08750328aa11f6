#pragma once

#include <cstdint>

#include "cpp/model/register_map.hpp"

namespace gammatwin::detail::max9665 {

// The command word, and Table 9.
inline constexpr std::uint8_t operation_address = 0x00;
inline constexpr std::uint8_t operand_address = 0x01;
inline constexpr std::uint8_t nop = 0x00;
inline constexpr std::uint8_t mov = 0x01;

/// The operand of MOV: two locations of Table 11, where each block of registers is followed by
/// its MTP (M65-5).
struct Move {
  explicit Move(std::uint8_t operand) : source(operand >> 4), destination(operand & 0x0F) {}

  bool valid() const { return source < 8 && source / 2 == destination / 2; }
  bool to_self() const { return source == destination; }
  bool to_mtp() const { return destination % 2 == 1; }

  WordSet words(const RegisterMap& map) const {
    return std::array{map.window, only(map.vcom), map.gamma, map.all}[source / 2];
  }

  int source;
  int destination;
};

/// Whether `value`, written next, would be the operand of a MOV that does not exist.
bool bad_operand(const Chip& chip, std::uint8_t value);

}  // namespace gammatwin::detail::max9665
