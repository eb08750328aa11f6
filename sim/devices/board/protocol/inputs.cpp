#include "sim/devices/board/protocol/inputs.hpp"

#include <gammatwin/internal/family.hpp>

#include "sim/devices/rtl/comparators.hpp"

namespace gammatwin::fixture {
namespace {

Word bit_if(bool condition, Word bit) { return condition ? bit : 0; }

}  // namespace

Word input_bits(Part part, const Environment& environment) {
  const Comparators say = compare(info(part).family, environment);
  return bit_if(!say.dvdd_ok, input::reset) | bit_if(!say.avdd_on, input::outputs_off) |
         bit_if(!say.avdd_burn, input::no_burn) | bit_if(say.hot, input::hot) |
         bit_if(!say.cool, input::warm) | bit_if(!environment.ce, input::ce_low) |
         bit_if(say.ctl_low, input::ctl_low) | bit_if(say.ctl_high, input::ctl_high) |
         bit_if(say.ctl_ramp, input::ctl_ramping) | bit_if(say.ctl_vpp, input::ctl_vpp);
}

Environment environment_of(Part part, Word bits, const Environment& presumed) {
  const auto has = [bits](Word bit) { return (bits & bit) != 0; };
  const Word wrong = bits ^ input_bits(part, presumed);
  const Environment usual;
  Environment environment = presumed;
  environment.dvdd = has(input::reset) ? Voltage{} : usual.dvdd;
  if ((wrong & (input::outputs_off | input::no_burn)) != 0) {
    const Voltage low = family_of(part).low_supply;
    environment.avdd = has(input::outputs_off) ? Voltage{} : has(input::no_burn) ? low : usual.avdd;
  }
  if ((wrong & (input::hot | input::warm)) != 0) {
    environment.temperature = celsius(has(input::hot) ? 170 : has(input::warm) ? 155 : 25);
  }
  environment.ce = !has(input::ce_low);
  environment.ctl = has(input::ctl_vpp)       ? millivolts(15'500)
                    : has(input::ctl_ramping) ? millivolts(8'000)
                    : has(input::ctl_high)    ? millivolts(2'500)
                    : has(input::ctl_low)     ? millivolts(850)
                                              : usual.ctl;
  return environment;
}

}  // namespace gammatwin::fixture
