#include "sim/hosts/random/family_traffic.hpp"

namespace gammatwin::traffic {
namespace {

constexpr std::uint8_t mov = 0x01;

Bytes max9665_command(Script& script) {
  Dice& dice = script.dice();
  const std::uint8_t operation =
      dice.percent(80)
          ? mov
          : low_byte(dice.pick<int>({0x00, dice.byte(), mov ^ 1 << dice.between(0, 7)}));
  const int source = dice.between(0, 7);
  const int valid = source << 4 | (dice.percent(85) ? source ^ 1 : source);
  const int operand =
      dice.percent(70) ? valid : dice.pick<int>({dice.byte(), valid ^ 1 << dice.between(0, 7)});
  Bytes bytes{0x00, operation, low_byte(operand)};
  if (dice.percent(20)) append_word(script, bytes, 0);
  return bytes;
}

class Max9665Traffic final : public FamilyTraffic {
 public:
  Bytes any_write(Script& script) const override {
    Dice& dice = script.dice();
    if (dice.percent(15)) return max9665_command(script);
    Bytes bytes{part_of(script).words[any_word(script)].address};
    if (dice.percent(15))
      bytes[0] = dice.percent(70) ? low_byte(dice.between(0, 0x21)) : dice.byte();
    if (dice.percent(25)) return bytes;
    for (int words = word_count(dice); words > 0; --words) {
      append_word(script, bytes, dice.percent(20) ? dice.byte() & 0xc0 : 0);
    }
    if (dice.percent(12)) bytes.pop_back();
    return bytes;
  }

  Bytes any_burn(Script& script) const override {
    if (script.dice().percent(25)) return vcom_burn(script);
    return {0x00, mov, low_byte(script.dice().pick({0x01, 0x45, 0x67}))};
  }

  Bytes vcom_burn(Script& /*script*/) const override { return {0x00, mov, 0x23}; }
};

}  // namespace

const FamilyTraffic& max9665_traffic() {
  static const Max9665Traffic traffic;
  return traffic;
}

}  // namespace gammatwin::traffic
