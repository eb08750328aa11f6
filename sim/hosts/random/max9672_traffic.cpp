#include "sim/hosts/random/family_traffic.hpp"

namespace gammatwin::traffic {
namespace {

constexpr int latch_bits = 0x80;
constexpr int burn_bits = 0x40;

class Max9672Traffic final : public FamilyTraffic {
 public:
  Bytes any_write(Script& script) const override {
    Dice& dice = script.dice();
    const int pointer = dice.percent(75) ? part_of(script).words[any_word(script)].address
                                         : dice.between(0, dice.pick({0x1f, 0x3f}));
    Bytes bytes{low_byte(pointer | (dice.percent(80) ? 0 : dice.byte() & 0xc0))};
    if (dice.percent(25)) return bytes;
    for (int words = word_count(dice); words > 0; --words) {
      const int quiet = dice.pick({0, 0, latch_bits, latch_bits | burn_bits});
      append_word(script, bytes, dice.percent(words == 1 ? 8 : 1) ? burn_bits : quiet);
    }
    if (dice.percent(12)) bytes.pop_back();
    return bytes;
  }

  Bytes any_burn(Script& script) const override {
    Dice& dice = script.dice();
    if (dice.percent(25)) return vcom_burn(script);
    Bytes bytes{dice.percent(30) ? std::uint8_t{0}
                                 : part_of(script).words[any_word(script)].address};
    for (int words = dice.between(0, dice.pick({3, 27})); words > 0; --words) {
      append_word(script, bytes, 0);
    }
    append_word(script, bytes, burn_bits);
    return bytes;
  }

  Bytes vcom_burn(Script& script) const override {
    Bytes bytes{0x12};
    append_word(script, bytes, burn_bits);
    return bytes;
  }
};

}  // namespace

const FamilyTraffic& max9672_traffic() {
  static const Max9672Traffic traffic;
  return traffic;
}

}  // namespace gammatwin::traffic
