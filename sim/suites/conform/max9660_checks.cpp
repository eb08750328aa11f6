// M60-1 to M60-6.

#include "cpp/text/quantity.hpp"
#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {
namespace {

using enum Ground;

std::uint8_t max9660_byte(Code code, bool to_dac) {
  return static_cast<std::uint8_t>(code.value * 2 + (to_dac ? 1 : 0));
}

void add_max9660_checks(Checks& checks) {
  const Subject& chip = checks.subject();
  const auto add_all_codes = [&](Ground ground, bool read_back) {
    Check& check = checks.add().proves(ground);
    for (std::uint16_t code = 0; code <= chip.family.full_scale.value; ++code) {
      check.write(chip.map.vcom, {code});
      if (read_back) check.read_vcom();
    }
  };

  checks.describe({"M60-1", "M chooses between the DAC and a burn"});
  add_all_codes(writes, false);
  Check& stores = checks.add().proves(burns).write_vcom(1).burn_vcom(0).read_vcom();
  stores.write_vcom(2).wait_for_burn().power_cycle().read_vcom();
  checks.add().burn_vcom(0).burn_vcom(1).power_cycle().read_vcom();

  checks.describe({"M60-2", "no burn during a burn, or after the 30th"});
  checks.add().proves(burn_time).ignores_codes().start_burn(0).play("wait 500ms").start_burn(0);
  // A second burn that is acknowledged must count.
  Check& during = checks.add().proves(busy).write_vcom(0).start_burn(0).read_vcom().start_burn(1);
  during.write_vcom(2).wait_for_burn().when("after a second burn right behind the first");
  if (chip.connections.dvdd) during.power_cycle().read_vcom();
  // And it shows that the first is over.
  Check& twice = checks.add().proves(busy).start_burn(0).start_burn(0).power_cycle().read_vcom();
  twice.when("it acknowledges a second burn before the first has stored its code");
  Check& slots = checks.add().relies_on(busy).play("repeat {}", chip.family.rated_burns / 2);
  for (const int n : {0, 1}) slots.start_burn(n).play("wait {}", spell_duration(chip.word_burn));
  slots.play("end").wait_for_burn().start_burn(2).write_vcom(3).read_vcom();
  if (chip.connections.dvdd) slots.wait_for_burn().power_cycle().read_vcom().start_burn(2);

  checks.describe({"M60-3", "the factory code is 64"});
  checks.add().proves(factory_codes).judges(&Aspects::factory_codes).read_vcom();

  checks.describe({"M60-4", "a read gives the DAC's code"});
  add_all_codes(reads, true);

  checks.describe({"M60-5", "further bytes in a message"});
  checks.add().relies_on(writes).write_vcom(0).read_vcom().play("r3@");
  checks.add()
      .relies_on(writes)
      .send({max9660_byte(chip.vcom_code(0), true), max9660_byte(chip.vcom_code(1), true)})
      .read_vcom();

  checks.describe({"M60-6", "VCOM's voltage", "it is analog"});
}

}  // namespace

const Dialect max9660_dialect{
    .write = [](const WordInfo& /*word*/, Code code) { return Bytes{max9660_byte(code, true)}; },
    .burn_vcom = [](Code code) { return std::vector<Bytes>{{max9660_byte(code, false)}}; },
    .load_vcom = {},
    .go_on_after_refusal =
        [](Check& check) {
          const Code code = check.subject().vcom_code(0);
          check.relies_on(busy).write_vcom(0).start_burn(0);
          check.begin({max9660_byte(code, false), max9660_byte(code, true)}).play("stop");
        },
    .add_checks = add_max9660_checks};

}  // namespace gammatwin::conform
