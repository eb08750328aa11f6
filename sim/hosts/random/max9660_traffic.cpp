#include "sim/hosts/random/family_traffic.hpp"

namespace gammatwin::traffic {
namespace {

class Max9660Traffic final : public FamilyTraffic {
 public:
  Bytes any_write(Script& script) const override {
    Dice& dice = script.dice();
    Bytes bytes(dice.percent(85) ? 1 : dice.between<std::size_t>(0, 3));
    for (std::uint8_t& byte : bytes) byte = dice.percent(96) ? dice.byte() | 1 : dice.byte();
    return bytes;
  }

  Bytes any_burn(Script& script) const override { return vcom_burn(script); }

  Bytes vcom_burn(Script& script) const override { return {low_byte(script.dice().byte() & 0xfe)}; }
};

}  // namespace

const FamilyTraffic& max9660_traffic() {
  static const Max9660Traffic traffic;
  return traffic;
}

}  // namespace gammatwin::traffic
