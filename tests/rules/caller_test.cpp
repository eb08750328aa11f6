// The rules that depend on who makes each transfer.

#include "cpp/scenario/parser.hpp"
#include "cpp/text/chip_spec.hpp"
#include "sim/hosts/scenario/stage.hpp"
#include "tests/rules/judging.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

std::string rules_for(const std::string& chip,
                      const std::vector<std::pair<Caller, std::string>>& calls) {
  const std::vector<ChipConfig> chips{parse_chip_spec(chip)};
  Checker checker({.chips = chips});
  Stage stage({.chips = chips, .engine = Engine::model});
  stage.bench().attach(checker);
  for (const auto& [caller, text] : calls) {
    checker.set_caller(caller);
    const Scenario scenario = parse_lines({&text, 1}, "host", chips);
    for (const Line& line : scenario.lines) CHECK_FALSE(stage.perform(line.step));
  }
  checker.finish(stage.bench().now());
  return Judged{checker.findings(), {}}.rules();
}

}  // namespace

TEST_CASE("pointer-race needs a thread whose own pointer another has moved") {
  const Caller one{1, 1};
  const Caller other = GENERATE(Caller{1, 2}, Caller{2, 2});
  const std::string to_vcom = "w1@0x74 0x12";
  const std::string to_gamma = "w1@0x74 0";
  const std::string read = "r2@0x74";
  CHECK(rules_for("max9674", {{one, to_vcom}, {other, to_gamma}, {one, read}}) == "pointer-race");
  CHECK(rules_for("max9674", {{one, to_vcom}, {other, to_gamma + " r2"}, {one, read}}) ==
        "pointer-race");
  CHECK(rules_for("max9674", {{one, to_vcom}, {other, "w3@0x74 0 0x83 0"}, {one, read}}) ==
        "pointer-race");
  CHECK(rules_for("max9674", {{one, to_vcom}, {one, read}, {other, to_gamma}, {other, read}})
            .empty());
  CHECK(rules_for("max9674", {{one, to_vcom}, {other, read}}).empty());
  CHECK(rules_for("max9674", {{one, to_vcom}, {other, to_gamma}, {one, to_vcom + " r2"}}).empty());
}

TEST_CASE("lucky-wait needs a wait that is shorter than the burn, and no refusal") {
  const auto after = [](std::optional<Duration> waited) { return Caller{1, 1, waited}; };
  const std::string burn = "w3@0x74 0x12 0x41 0xf0";
  const std::string late_write = "wait 40ms\nw3@0x74 0 0x83 0";
  CHECK(rules_for("max9674", {{after(5ms), burn}, {after(35ms), late_write}}) == "lucky-wait");
  CHECK(rules_for("max9674", {{after(5ms), burn}, {after(37ms), late_write}}).empty());
  CHECK(rules_for("max9674", {{after({}), burn}, {after({}), late_write}}).empty());
  CHECK(rules_for("max9674", {{after(0ms), burn + "\nw0@0x74 => nack"}, {after(1ms), late_write}})
            .empty());
  CHECK(rules_for("max9674", {{after(0ms), burn}, {after(1ms), "wait 40ms\nw0@0x74"}}).empty());
  // A MAX9660 answers during its burn, and refuses only another.
  const std::string late_burn = "wait 600ms\nw1@0x4f 4";
  CHECK(rules_for("max9660", {{after(0ms), "w1@0x4f 2"}, {after(400ms), late_burn}}) ==
        "lucky-wait");
  CHECK(rules_for("max9660", {{after(0ms), "w1@0x4f 2"}, {after(501ms), late_burn}}).empty());
}

}  // namespace gammatwin::test
