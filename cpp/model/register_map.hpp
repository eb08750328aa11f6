#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <optional>

#include <gammatwin/detail/chip.hpp>

namespace gammatwin::detail {

constexpr WordSet only(std::size_t word) { return WordSet{1} << word; }
constexpr bool contains(WordSet words, std::size_t word) { return (words & only(word)) != 0; }
constexpr std::size_t first_of(WordSet words) { return std::countr_zero(words); }

/// Calls `visit` with each member of `words`, in address order.
template <typename Visit>
constexpr void for_each_word(WordSet words, Visit visit) {
  for (; words != 0; words &= words - 1) visit(first_of(words));
}

/// A part's list of words, arranged for quick answers.
struct RegisterMap {
  const PartInfo* part;
  std::uint8_t last_address = 0;
  std::size_t vcom = 0;
  std::size_t vcom_min = 0;
  std::size_t vcom_max = 0;
  WordSet all = 0;
  WordSet gamma = 0;
  WordSet window = 0;
  std::array<WordSet, 32> by_address{};

  constexpr WordSet outputs() const { return all & ~window; }

  /// On the MAX9665-7 both bytes of a word lead to it.
  constexpr std::optional<std::size_t> word_at(std::uint8_t address) const {
    if (address > last_address || by_address[address] == 0) return std::nullopt;
    return first_of(by_address[address]);
  }
};

const RegisterMap& register_map(Part part);

}  // namespace gammatwin::detail
