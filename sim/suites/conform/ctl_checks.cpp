// CTL-1 to CTL-5.

#include <bit>

#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {
namespace {

constexpr const char* enable = "ce 1\nwait 1.02ms";
constexpr const char* high_pulse = "wait 20us\nctl high 250us\nwait 200us";
constexpr const char* low_pulse = "wait 20us\nctl low 250us\nwait 200us";

}  // namespace

Check& add_ctl_check(Checks& checks) {
  Check& check = checks.add().needs(checks.subject().connections.ctl, "ctl_high and ctl_low");
  return check.relies_on(Ground::ctl).play(enable).play(high_pulse).write_vcom(0).play("wait 20us");
}

void add_ctl_checks(Checks& checks) {
  const Subject& chip = checks.subject();
  const auto add = [&]() -> Check& { return add_ctl_check(checks); };

  checks.describe({"CTL-1", "when CTL is heard"});
  Check& disabled =
      add().needs(chip.connections.ce, "ce").play("ce 0\nwait 200us").play(high_pulse);
  disabled.read_vcom().play(enable).play(high_pulse).read_vcom();
  add()
      .needs(chip.connections.avdd_burn, "avdd_burn")
      .play("avdd 14.9V\nwait 200us")
      .play(high_pulse)
      .read_vcom();
  add().begin({0x06}).play(high_pulse).play("stop").read_vcom();

  checks.describe({"CTL-2", "CTL locks out I²C"});
  for (const char* const level : {"2.5V", "0.8V"}) {
    add().ignores_codes().play("ctl {}\nwait 400us\nw0@\nwait 20us\nctl mid\nwait 200us\nw0@",
                               level);
  }
  add()
      .needs(chip.connections.ctl_program, "ctl_ramp and ctl_vpp")
      .ignores_codes()
      .play(
          "ctl ramp 15.5V 7.5ms\nw0@\nwait 900us\nctl ramp 0V 100us\nwait 250us\nctl mid\nwait "
          "200us\nw0@");

  checks.describe({"CTL-3", "a pulse steps VCOM"});
  Check& steps = add().proves(Ground::ctl).play(high_pulse).read_vcom();
  steps.play(high_pulse).play(low_pulse).play(low_pulse).play(low_pulse).read_vcom();
  for (const char* const width : {"19us", "201us", "20ms"}) {
    add()
        .play("ctl high {}\nwait 200us", width)
        .read_vcom()
        .play("wait 20us\nctl low {}\nwait 200us", width)
        .read_vcom();
  }
  add().play("repeat 3\nctl high 250us\nend\nwait 200us").read_vcom();
  // A carry through all bits, and both rails.
  for (const Code code : {Code{0x1FF}, Code{0x201}, Code{0x000}, Code{0x3FF}}) {
    for (const char* const pulse : {high_pulse, low_pulse}) {
      add().write(chip.map.vcom, code).play("{0}\n{0}", pulse).read_vcom();
    }
  }

  checks.describe({"CTL-4", "the first pulse is ignored"});
  const auto first_pulses = [&](Check& check, const char* pulse) {
    check.relies_on(Ground::ctl).write_vcom(1).play(enable).play(pulse).read_vcom();
    check.play(pulse).read_vcom();
  };
  for (const char* const pulse : {high_pulse, low_pulse}) {
    first_pulses(checks.add().needs(chip.connections.ctl, "ctl_high and ctl_low"), pulse);
  }
  first_pulses(add().power_cycle(), high_pulse);

  checks.describe({"CTL-5", "programming through CTL"});
  Check& program = add().needs(chip.connections.ctl_program, "ctl_ramp and ctl_vpp");
  program.write_all(2)
      .send({0x00, 0x01, 0x67})
      .wait_for_burn(std::popcount(chip.map.all))
      .relies_on(Ground::burns);
  program.write_all(0).play("wait 20us\nctl program\nwait 1ms");
  program.read_vcom().write_vcom(1).load({0x00, 0x01, 0x76}).read_all();
}

}  // namespace gammatwin::conform
