#pragma once

#include <cstdint>

namespace gammatwin::detail::max9672 {

/// M1 M0, the top bits of the first written byte (Table 5).
enum class MemoryBits : std::uint8_t { none, acquire_one, acquire_all, also_none };

/// W1 W0, the top bits of a word (Table 4).
enum class WriteBits : std::uint8_t { hold, burn, latch, also_hold };

constexpr MemoryBits memory_bits(std::uint16_t first_byte) {
  return static_cast<MemoryBits>(first_byte >> 6);
}
constexpr std::uint8_t pointer_bits(std::uint16_t first_byte) { return first_byte & 0x3F; }
constexpr WriteBits write_bits(std::uint16_t word) { return static_cast<WriteBits>(word >> 14); }
constexpr bool moves_outputs(WriteBits bits) {
  return bits == WriteBits::burn || bits == WriteBits::latch;
}

/// The two addresses that Table 2 marks as not to be written.
constexpr bool forbidden(std::uint8_t address) { return address == 0x1D || address == 0x1E; }

}  // namespace gammatwin::detail::max9672
