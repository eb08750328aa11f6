// M65-1 to M65-6.

#include <bit>

#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {
namespace {

using enum Ground;

Bytes mov(int operand) { return {0x00, 0x01, static_cast<std::uint8_t>(operand)}; }

std::vector<Bytes> write_and_burn_vcom(Code code) { return {word_at(0x06, code.value), mov(0x23)}; }

/// The operands of MOV for one block, from Table 11.
struct Block {
  int burn;
  int load;
  int words;
};

void add_max9665_pointer_checks(Checks& checks) {
  const Subject& chip = checks.subject();
  const int last = chip.map.last_address;

  checks.describe({"M65-1", "the byte pointer"});
  checks.add().proves(reads).write_all(0).read_all().write_all(1).read_all();
  Bytes burst{0x02};
  for_each_word(chip.map.all,
                [&](std::size_t word) { append_word(burst, chip.code(word, 2).value); });
  Check& runs = checks.add().proves(pointer).relies_on(writes).send(burst).read_all();
  runs.play("w1@ 0x02 r{}\nw1@ 0x09\nr3@", last - 1).write_vcom(0).play("r2@");
  checks.add()
      .relies_on(reads)
      .relies_on(stops_sending)
      .play("w1@ {:#04x} r260\nw1@ 0xff r4", last);
  checks.add().write_all(0).play("w5@ {:#04x} 0x01=", last + 1).read_all();

  checks.describe({"M65-2", "two bytes make a word"});
  checks.add().proves(writes).write_all(0).write_all(1);
  // Alone, one after the other, and before a whole word.
  Check& lone = checks.add().proves(half_words).write_all(0).play("w2@ 0x08 0x01").read_all();
  lone.play("w2@ 0x09 0x23").read_all().play("w4@ 0x0b 0x45 0x02 0x67").read_all();
  checks.add().write_all(0).play("w3@ 0x08 0xfd 0x23").read_all();  // the unused bits
  checks.add().write_all(0).play("w2@ 0x08 0x01 w2 0x09 0x23").read_all();
}

void add_max9665_command_checks(Checks& checks) {
  const Subject& chip = checks.subject();
  const int channels = std::popcount(chip.map.gamma);
  const std::array blocks{Block{0x01, 0x10, 2}, Block{0x23, 0x32, 1}, Block{0x45, 0x54, channels},
                          Block{0x67, 0x76, channels + 3}};

  checks.describe({"M65-3", "the command word"});
  checks.add().relies_on(pointer).write_all(0).read_vcom().play("w1@ 0x00 r8");
  checks.add().write_vcom(0).play("w2@ 0x00 0x01\nw2@ 0x01 0x32\nwait 1ms").read_vcom();

  checks.describe({"M65-4", "operations that do nothing"});
  checks.add()
      .write_vcom(0)
      .play("w3@ 0x00 0x00 0x23\nw3@ 0x00 0x00 0x32\nw3@ 0x00 0x00 0xff")
      .read_vcom();
  checks.add().write_vcom(0).play("w3@ 0x00 0x02 0x32\nw3@ 0x00 0x81 0x32\nwait 1ms").read_vcom();

  checks.describe({"M65-5", "MOV and its operands"});
  for (const Block& block : blocks) {
    checks.add()
        .proves(loads)
        .judges(&Aspects::factory_codes)
        .write_all(0)
        .load(mov(block.load))
        .read_all();
    Check& check = checks.add().proves(burns).relies_on(burn_time).judges(&Aspects::factory_codes);
    check.write_all(0).send(mov(block.burn)).wait_for_burn(block.words);
    check.read_all().write_all(1).load(mov(0x76)).read_all();
  }
  // Each bit of the MTP the other way.
  Check& other_way = checks.add().proves(burns).relies_on(burn_time).write_all(1).send(mov(0x67));
  other_way.wait_for_burn(channels + 3).write_all(0).load(mov(0x76)).read_all();
  Check& refused = checks.add().proves(operands).write_all(0);
  for (int operand = 0; operand < 0x100; ++operand) {
    if (operand >= 0x80 || operand / 0x20 != operand % 0x10 / 2) refused.send(mov(operand));
  }
  refused.read_all();
  checks.add().write_all(0).send(mov(0x22)).send(mov(0x33)).wait_for_burn().read_vcom();
  checks.add().relies_on(pointer).write_all(0).read_vcom().send(mov(0x24)).play("r4@");

  checks.describe({"M65-6", "busy during a burn, and for no longer"});
  for (const Block& block : blocks) {
    const int milliseconds = &block == &blocks.back() ? 450 : 32 * block.words;
    Check& check = checks.add().proves(burn_time).ignores_codes().write_all(0);
    check.send(mov(block.burn)).play("wait {}ms\nw0@", milliseconds);
  }
  add_busy_check(checks);
  checks.add().begin({0x00, 0x01, 0x23, 0x00, 0x01}).play("stop");
}

}  // namespace

const Dialect max9665_dialect{
    .write = [](const WordInfo& word, Code code) { return word_at(word.address, code.value); },
    .burn_vcom = write_and_burn_vcom,
    .load_vcom = mov(0x32),
    .go_on_after_refusal =
        [](Check& check) {
          check.relies_on(operands).begin({0x00, 0x01, 0x24, 0x32, 0x00}).play("stop");
        },
    .add_checks =
        [](Checks& checks) {
          add_max9665_pointer_checks(checks);
          add_max9665_command_checks(checks);
          add_ctl_checks(checks);
        }};

}  // namespace gammatwin::conform
