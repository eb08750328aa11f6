#include "cpp/rules/misreading.hpp"

#include <climits>
#include <cstdlib>

namespace gammatwin::rules {

std::optional<Code> meant_by(Slip slip, const FamilyInfo& family, std::uint16_t value) {
  const unsigned number = value & ~unsigned{family.control_bits};
  const unsigned codes = family.full_scale.value + 1U;
  const auto code_if = [](bool fits, unsigned code) {
    return fits ? std::optional{Code{static_cast<std::uint16_t>(code)}} : std::nullopt;
  };
  switch (slip) {
    case Slip::swapped:
      return code_if((swap_bytes(value) & unused_bits(family)) == 0,
                     family.code_in(swap_bytes(value)).value);
    case Slip::past_full_scale:
      return code_if(number < 2 * codes, std::min(number, codes - 1));
    case Slip::twelve_bits:
      return code_if(number < 4 * codes, number / 4);
    case Slip::left_justified:
      return code_if(value % (0x10000 / codes) == 0, value / (0x10000 / codes));
  }
  return std::nullopt;
}

std::optional<Slip> likeliest_slip(const FamilyInfo& family, std::span<const SentWord> words) {
  // One past full scale is so common that it needs no weighing.
  const auto is_one_past = [&](const SentWord& sent) {
    return (sent.value & ~unsigned{family.control_bits}) == family.full_scale.value + 1U;
  };
  const auto is_sound = [&](const SentWord& sent) {
    return (sent.value & unused_bits(family)) == 0;
  };
  if (std::ranges::all_of(words, [&](auto& sent) { return is_sound(sent) || is_one_past(sent); })) {
    return Slip::past_full_scale;
  }

  std::optional<Slip> likeliest;
  int least = INT_MAX;
  for (const Slip slip :
       {Slip::swapped, Slip::past_full_scale, Slip::left_justified, Slip::twelve_bits}) {
    int distance = 0;
    const bool fits = std::ranges::all_of(words, [&](const SentWord& sent) {
      const std::optional<Code> meant = meant_by(slip, family, sent.value);
      if (meant) distance += std::abs(meant->value - sent.before.value);
      return meant.has_value();
    });
    // Byte order is by far the commonest slip, and another must be clearly better to beat it.
    if (slip != Slip::swapped) distance *= 2;
    if (!fits || distance >= least) continue;
    least = distance;
    likeliest = slip;
  }
  return likeliest;
}

}  // namespace gammatwin::rules
