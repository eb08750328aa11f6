// M72-1 to M72-7.

#include <bit>

#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {
namespace {

using enum Ground;

// W1 W0 and M1 M0, from Tables 4 and 5.
constexpr unsigned w_hold = 0x0000;
constexpr unsigned w_burn = 0x4000;
constexpr unsigned w_latch = 0x8000;
constexpr unsigned w_also_hold = 0xC000;
constexpr std::uint8_t m_load_one = 0x40;
constexpr std::uint8_t m_load_all = 0x80;
constexpr std::uint8_t vcom_address = 0x12;

/// One message with the n-th code of every gamma word, whose last has the W bits `last_bits`.
Bytes gamma_burst(const Subject& chip, int n, unsigned last_bits) {
  Bytes burst{0x00};
  for_each_word(chip.map.gamma, [&](std::size_t word) {
    const bool is_last = !contains(chip.map.gamma, word + 1);
    append_word(burst, chip.code(word, n).value | (is_last ? last_bits : w_hold));
  });
  return burst;
}

void add_max9672_register_checks(Checks& checks) {
  const Subject& chip = checks.subject();

  checks.describe({"M72-1", "three banks"});
  checks.add().proves(reads).write_all(0).read_all().write_all(1).read_all();
  checks.add().write_all(0).send(gamma_burst(chip, 1, w_hold)).read_all();

  checks.describe({"M72-2", "factory values"});
  checks.add().proves(factory_codes).judges(&Aspects::factory_codes).read_all();

  checks.describe({"M72-3", "the M bits load from MTP"});
  checks.add()
      .proves(loads)
      .judges(&Aspects::factory_codes)
      .write_all(0)
      .load({m_load_all | 0x05})
      .read_all();
  Check& each = checks.add().proves(loads).judges(&Aspects::factory_codes).write_all(0);
  for (const WordInfo& word : chip.map.part->words) {
    each.load({static_cast<std::uint8_t>(m_load_one | word.address)}).read_all();
  }
  checks.add()
      .relies_on(pointer)
      .write_all(0)
      .read_vcom()
      .play("w1@ 0xc3\nr2@")
      .load({m_load_one | 0x05})
      .play("r4@");
  checks.add()
      .relies_on(pointer)
      .judges(&Aspects::factory_codes)
      .read(3)
      .load({m_load_all | 0x07})
      .play("r2@");

  checks.describe({"M72-4", "the word pointer"});
  Check& runs = checks.add().proves(pointer).relies_on(writes).relies_on(latches).send(
      gamma_burst(chip, 0, w_latch));
  runs.read_all().play("w1@ 0x00 r{}\nw1@ 0x03\nr4@", 2 * std::popcount(chip.map.gamma));
  runs.write(4, chip.code(4, 1)).play("r2@");
  checks.add().write_all(0).read_vcom().play("w1@ 0x19 r150\nw1@ 0x1f r4\nw1@ 0x3f r4");
  checks.add()
      .proves(half_words)
      .write_all(0)
      .play("w2@ 0x02 0x81")
      .read_all()
      .write_all(1)
      .read_all();
}

void add_max9672_update_checks(Checks& checks) {
  const Subject& chip = checks.subject();

  checks.describe({"M72-5", "W = 10 moves all outputs at once"});
  checks.add().proves(writes).write_all(0).write_all(1);
  for (const unsigned bits : {w_hold, w_also_hold}) {
    Check& check = checks.add().needs(chip.connections.codes != 0, "output codes").write_all(0);
    for_each_word(chip.map.outputs(), [&](std::size_t word) {
      check.send(word_at(chip.map.part->words[word].address, chip.code(word, 1).value | bits));
    });
    check.proves(latches);
    check.play("wait 1ms").judges(&Aspects::one_instant).write(0, chip.code(0, 2)).read_all();
  }
  checks.add().write_all(0).send(word_at(0x00, 0x3D23 | w_latch)).read_all();  // the unused bits

  checks.describe({"M72-6", "W = 01 burns, and the chip is busy"});
  Check& longest = checks.add().proves(burn_time).ignores_codes().write_all(0);
  longest.send(gamma_burst(chip, 1, w_burn)).play("wait 500ms\nw0@");
  checks.add().proves(burn_time).ignores_codes().start_burn(0).play("wait 500ms\nw0@");
  // Each bit of the MTP, both ways.
  for (const int n : {0, 1}) {
    checks.add().proves(burns).burn_vcom(n).read_vcom().write_vcom(2).load_vcom().read_vcom();
    Bytes limits = word_at(chip.map.part->words[chip.map.vcom_min].address,
                           chip.code(chip.map.vcom_min, n).value);
    append_word(limits, chip.code(chip.map.vcom_max, n).value | w_burn);
    for (const Bytes& burst : {gamma_burst(chip, n, w_burn), limits}) {
      Check& check = checks.add().proves(burns).relies_on(burn_time).relies_on(pointer);
      check.send(burst).wait_for_burn(static_cast<int>(burst.size() / 2));
      check.write_all(2).load({m_load_all}).read_all();
    }
  }
  add_busy_check(checks);
  checks.add().begin({0x00, 0x41, 0x23, 0x00, 0x01}).play("stop");
  checks.add()
      .judges(&Aspects::factory_codes)
      .write_all(0)
      .burn_vcom(1)
      .load({m_load_all})
      .read_all();

  checks.describe({"M72-7", "addresses with no register"});
  Check& reserved = checks.add().write_all(0);
  for (std::uint8_t address = 0; address <= 0x1C; ++address) {
    if (chip.map.word_at(address) == 0)
      reserved.send(word_at(address, 0x123)).play("w1@ {:#04x} r2", address);
  }
  reserved.write_vcom(1).read_all();
  checks.add()
      .relies_on(latches)
      .write_all(0)
      .send(gamma_burst(chip, 1, w_hold))
      .send(word_at(0x10, w_latch));
}

}  // namespace

const Dialect max9672_dialect{
    .write = [](const WordInfo& word,
                Code code) { return word_at(word.address, code.value | w_latch); },
    .burn_vcom =
        [](Code code) { return std::vector<Bytes>{word_at(vcom_address, code.value | w_burn)}; },
    .load_vcom = {m_load_one | vcom_address},
    .go_on_after_refusal = nullptr,
    .add_checks =
        [](Checks& checks) {
          add_max9672_register_checks(checks);
          add_max9672_update_checks(checks);
        }};

}  // namespace gammatwin::conform
