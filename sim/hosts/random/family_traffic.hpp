#pragma once

#include "sim/hosts/random/script.hpp"

namespace gammatwin::traffic {

using Bytes = std::vector<std::uint8_t>;

/// Draws the data bytes of a write in one family's protocol.
class FamilyTraffic {
 public:
  virtual ~FamilyTraffic() = default;

  /// Legal or not, and seldom a burn.
  virtual Bytes any_write(Script& script) const = 0;
  virtual Bytes any_burn(Script& script) const = 0;
  /// A burn of VCOM alone.
  virtual Bytes vcom_burn(Script& script) const = 0;
};

const FamilyTraffic& max9660_traffic();
const FamilyTraffic& max9665_traffic();
const FamilyTraffic& max9672_traffic();

// What the families build their writes from.

inline std::uint8_t low_byte(int value) { return static_cast<std::uint8_t>(value); }
inline const PartInfo& part_of(const Script& script) { return info(script.chip().part); }

/// The index of a register, often VCOM or one of its limits.
std::size_t any_word(Script& script);
/// Appends a 10-bit code, with `control_bits` in its high byte.
void append_word(Script& script, Bytes& bytes, int control_bits);
/// The length of a burst.
int word_count(Dice& dice);

}  // namespace gammatwin::traffic
