#pragma once

#include <optional>
#include <span>

#include <gammatwin/internal/register_map.hpp>

namespace gammatwin::rules {

/// A word as a host sent it.
struct SentWord {
  std::size_t word;
  std::uint16_t value;
  Code before;  ///< in its register
};

/// A way in which a host and a chip can read the same two bytes differently.
enum class Slip : std::uint8_t { swapped, past_full_scale, twelve_bits, left_justified };

constexpr std::uint16_t swap_bytes(std::uint16_t value) {
  return static_cast<std::uint16_t>(value << 8 | value >> 8);
}

/// The bits of a word that mean nothing.
constexpr unsigned unused_bits(const FamilyInfo& family) {
  return 0xFFFF & ~(family.code_bits() | family.control_bits);
}

/// The code that a host with this slip means by `value`, if it can have sent that.
std::optional<Code> meant_by(Slip slip, const FamilyInfo& family, std::uint16_t value);

/// Of the slips that fit every word of a message, the one whose codes are nearest to what the
/// registers held: a host seldom moves an output far.
std::optional<Slip> likeliest_slip(const FamilyInfo& family, std::span<const SentWord> words);

}  // namespace gammatwin::rules
