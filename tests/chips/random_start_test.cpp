// The plain chips in Verilator, with random values where the RTL has initial ones.

#include <fmt/format.h>

#include <set>

#include "cpp/scenario/parser.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "tests/chips/plain_chip.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

/// Lock step judges every bit on SDA, and the lines judge the outputs.
void check_plays(const ChipConfig& chip, int seed, PlainChip::Dvdd dvdd, const std::string& lines) {
  INFO(info(chip.part).name << ", seed " << seed);
  const auto make = [&](const auto&... /*unused*/) {
    auto device = std::make_unique<PlainChip>(chip, seed, dvdd);
    device->start();
    return device;
  };
  Player player({.chips = {chip}, .make_device = make, .pins_only = true});
  player.play(parse_lines({&lines, 1}, "test", {&chip, 1}));
  player.finish();
  for (const Failure& failure : player.failures()) FAIL(failure.message);
  CHECK(player.stage().expectations() > 0);
}

/// The model's table has its own test against the datasheets.
std::string expect_factory_outputs(const PartInfo& part) {
  std::string lines;
  for (const WordInfo& word : part.words) {
    if (has_pin(word)) lines += fmt::format("expect out {} {}\n", word.name, word.factory.value);
  }
  return lines;
}

void check_burn(const ChipConfig& chip, const std::string& lines) {
  for (const auto dvdd : {PlainChip::Dvdd::drives_its_port, PlainChip::Dvdd::drives_reset}) {
    check_plays(chip, 1, dvdd, lines);
  }
}

}  // namespace

TEST_CASE("After one clock of reset, a chip holds its factory values whatever it started with") {
  for (const PartInfo& part : all_parts()) {
    const ChipConfig chip{.part = part.part};
    // The read begins at a pointer that only the reset has set, and covers every register.
    const std::string lines =
        expect_factory_outputs(part) + fmt::format("r64@{}", bus_address(chip));
    for (int seed = 1; seed <= 20; ++seed) {
      check_plays(chip, seed, PlainChip::Dvdd::drives_its_port, lines);
    }
  }
}

TEST_CASE("Without that reset, a chip starts differently each time") {
  std::set<std::uint16_t> codes;
  for (int seed = 1; seed <= 8; ++seed) {
    PlainChip chip({.part = Part::max9674}, seed, PlainChip::Dvdd::drives_its_port);
    chip.clock();
    codes.insert(chip.state().dacs[0].value);
  }
  CHECK(codes.size() > 4);
}

TEST_CASE("A plain MAX9660 keeps a burn through a reset, and nothing else") {
  check_plays({.part = Part::max9660}, 1, PlainChip::Dvdd::drives_reset, R"(
    w1@0x4f 0x54 => ack
    wait 500ms
    w1@0x4f 0x23 => ack
    expect out vcom 0x11
    power cycle
    wait 10us
    expect out vcom 0x2a)");
}

TEST_CASE("A plain MAX9665-7 steps by CTL, and keeps a burn through a power cycle or a reset") {
  for (const Part part : {Part::max9665, Part::max9666, Part::max9667}) {
    check_burn({.part = part}, R"(
      w3@0x4f 0x06 0x01 0x23 => ack
      ce 1
      wait 2ms
      ctl high 300us
      ctl high 300us
      wait 20us
      expect out vcom 0x124
      w3@0x4f 0x00 0x01 0x23 => ack
      wait 32ms
      w3@0x4f 0x06 0x03 0x00 => ack
      power cycle
      wait 400us
      expect out vcom 0x124
      avdd 7V
      expect out vcom off)");
  }
}

TEST_CASE("A plain MAX9672-4 follows A0, and keeps a burn through a power cycle or a reset") {
  for (const Part part : {Part::max9672, Part::max9673, Part::max9674}) {
    check_burn({.part = part, .a0 = true}, R"(
      w0@0x74 => nack
      w3@0x75 0x0b 0x41 0x23 => ack
      wait 31ms
      w3@0x75 0x0b 0x82 0x00 => ack
      expect out gma12 0x200
      power cycle
      wait 250us
      expect out gma12 0x123
      avdd 12V
      w3@0x75 0x0b 0x41 0x00 => ack
      w0@0x75 => ack
      expect out gma12 0x100)");
  }
}

}  // namespace gammatwin::test
