// PWR-1 to PWR-7.

#include "cpp/text/quantity.hpp"
#include "sim/bench/lockstep/predictions.hpp"
#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {
namespace {

using enum Ground;

void add_reset_checks(Checks& checks) {
  const Subject& chip = checks.subject();
  const auto add = [&]() -> Check& { return checks.add().needs(chip.connections.dvdd, "reset"); };
  const Duration load_limit =
      chip.family.states_load ? chip.family.max_times.load : unstated_load_limit;

  checks.describe({"PWR-1", "reset keeps only the MTP"});
  // The MAX9665-7 have no behaviour of their own for their factory values.
  if (chip.family.has_command_word) {
    checks.add().proves(factory_codes).judges(&Aspects::factory_codes).read_all();
  }
  add()
      .judges(&Aspects::switches)
      .play("start\nbits {:08b}\nwait 5us\npower off\nwait 200us\nbits 1\nstop\nw0@",
            chip.address * 2);
  Check& forgets =
      add().relies_on(burns).judges(&Aspects::factory_codes).write_all(0).power_cycle();
  if (chip.family.has_pointer()) forgets.relies_on(pointer).play("r4@");
  forgets.read_all();
  add().burn_vcom(0).write_vcom(1).power_cycle().read_vcom().power_cycle().read_vcom();

  checks.describe({"PWR-2", "the load at power-up"});
  const char* const restart = "power off\nwait 1ms\npower on";
  add()
      .proves(power_up)
      .relies_on(sda_window)
      .ignores_codes()
      .play("speed 400kHz\n{}\nwait {}\nw0@", restart, spell_duration(load_limit + tolerance));
  // An early answer must be a right one.
  Check& early = add().relies_on(power_up).relies_on(sda_window).burn_vcom(0).write_vcom(1);
  early.play("speed 400kHz\n{}\nrepeat 12", restart).read_vcom().play("end");
}

void add_supply_checks(Checks& checks) {
  const Subject& chip = checks.subject();
  const auto just_under = [](Voltage level) { return spell_voltage({level.microvolts - 100'000}); };

  checks.describe({"PWR-3", "the outputs need AVDD"});
  checks.add()
      .needs(chip.connections.avdd_on, "avdd_on")
      .needs(chip.connections.switches != 0, "outputs_on")
      .judges(&Aspects::switches)
      .write_vcom(0)
      .play("avdd {}\nwait 1ms", just_under(chip.family.output_supply))
      .read_vcom()
      .write_vcom(1)
      .play("avdd {}\nwait 1ms\navdd 0V\nwait 1ms\navdd 16V",
            spell_voltage(chip.family.output_supply));

  checks.describe({"PWR-4", "a burn needs AVDD"});
  checks.add()
      .needs(chip.connections.avdd_burn, "avdd_burn")
      .play("avdd {}\nwait 1ms", spell_voltage(chip.family.burn_supply))
      .burn_vcom(0)
      .play("avdd {}\nwait 1ms", just_under(chip.family.burn_supply))
      .start_burn(1)
      .read_vcom()
      .wait_for_burn()
      .play("avdd 16V\nwait 1ms")
      .load_vcom()
      .read_vcom();

  // What is left of the word is open, but the chip must come back.
  checks.describe({"PWR-5", "a burn that is cut short"});
  const std::string part_of_burn = "wait " + spell_duration(chip.word_burn / 4);
  checks.add().burn_vcom(0).start_burn(1).play(part_of_burn).power_cycle().read_vcom();
  checks.add()
      .needs(chip.connections.avdd_burn, "avdd_burn")
      .burn_vcom(0)
      .start_burn(1)
      .play("{}\navdd 0V\nwait 1ms\navdd 16V", part_of_burn)
      .wait_for_burn()
      .load_vcom()
      .read_vcom();
}

void add_endurance_check(Checks& checks) {
  const Subject& chip = checks.subject();
  checks.describe({"PWR-6", "a word takes its rated burns", "its 30 slots are M60-2"});
  if (chip.family.one_time) return;
  Check& check = checks.add().relies_on(busy).play("repeat {}", chip.family.rated_burns - 1);
  check.start_burn(0).play("wait {}\nend", spell_duration(chip.word_burn));
  check.wait_for_burn().burn_vcom(1).write_vcom(2).load_vcom().read_vcom();
}

void add_heat_check(Checks& checks) {
  const Subject& chip = checks.subject();
  checks.describe({"PWR-7", "thermal shutdown", "the chip has none"});
  if (chip.family.thermal_shutdown == ThermalShutdown::none) return;
  Check& check = checks.add().needs(chip.connections.heat, "hot");
  check.needs((chip.connections.switches & chip.map.gamma) != 0, "gamma_on")
      .judges(&Aspects::switches);
  int n = 0;
  for (const int degrees : {155, 170, 155, 140, 155}) {
    check.play("temp {}C\nwait 1ms", degrees).write_vcom(n++).read_vcom();
  }
}

}  // namespace

void add_busy_check(Checks& checks) {
  Check& check = checks.add().proves(busy).when("it answers before its burn is over").start_burn(0);
  check.write_vcom(1).load_vcom().read_vcom().wait_for_burn().read_vcom();
}

void add_power_checks(Checks& checks) {
  add_reset_checks(checks);
  add_supply_checks(checks);
  add_endurance_check(checks);
  add_heat_check(checks);
}

}  // namespace gammatwin::conform
