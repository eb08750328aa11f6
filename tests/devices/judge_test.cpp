// The judge for other people's chips, with our own RTL in their place.

#include <algorithm>
#include <map>
#include <numeric>

#include "cpp/scenario/parser.hpp"
#include "cpp/scenario/printer.hpp"
#include "sim/devices/judged/judged_device.hpp"
#include "sim/hosts/random/random_case.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "sim/suites/conform/check.hpp"
#include "sim/suites/regress/shrink.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

Connections all_ports_of(Part part) {
  return {.codes = register_map(part).outputs(), .switches = register_map(part).outputs()};
}

/// A bench whose judge knows the chips to be of their part, and no more.
BenchOptions judged_rtl(const std::vector<ChipConfig>& chips, const std::optional<Mtp>& mtp = {}) {
  const auto make = [mtp](const ChipConfig& chip, const RtlOptions& options) {
    return judge_by_datasheet(make_rtl_device(chip, mtp, options), {chip.part, chip.a0},
                              all_ports_of(chip.part), {});
  };
  return {.chips = chips, .make_judged_device = make};
}

struct Judged {
  std::string failure;
  Judgement judgement;
};

Judged judge(const BenchOptions& options, const Scenario& scenario) {
  Player player(options);
  player.play(scenario);
  player.finish();
  return {player.failures().empty() ? "" : player.failures().front().message,
          *player.stage().bench().judgement(0)};
}

Judged judge(const BenchOptions& options, const std::string& lines) {
  return judge(options, parse_lines({&lines, 1}, "lines", options.chips));
}

}  // namespace

TEST_CASE("No check is excused by an open point that is not its own") {
  // From the tables of open points in the manual.
  const std::multimap<std::string_view, std::string_view> own{
      {"BUS-11", "BUS-11"},          {"PWR-4", "burn-low-supply"},
      {"PWR-5", "burn-interrupted"}, {"WIN-1", "inverted-window"},
      {"WIN-1", "window-change"},    {"WIN-2", "window-change"},
      {"WIN-3", "clamp-on-load"},    {"M60-2", "dac-while-motp-refused"},
      {"M60-2", "slot-count"},       {"M60-2", "burn-interrupted"},
      {"M60-5", "extra-bytes"},      {"M65-1", "write-past-end"},
      {"M65-2", "split-word"},       {"M65-4", "unknown-operation"},
      {"M65-5", "mov-to-self"},      {"M65-5", "pointer-after-refusal"},
      {"M72-1", "read-bank"},        {"M72-3", "pointer-after-acquire"},
      {"M72-6", "burn-scope"},       {"M72-7", "reserved-register"}};
  for (const PartInfo& part : all_parts()) {
    const conform::Subject subject{.chip = {part.part},
                                   .connections = all_ports_of(part.part),
                                   .word_burn = chip_times(part.family, Corner::max).word_burn};
    const conform::Checks checks(subject);
    for (const conform::Check& check : checks.all()) {
      INFO(part.name << ' ' << check.behaviour() << '\n' << check.lines().substr(0, 600));
      const Judged judged = judge(judged_rtl({check.chip()}), check.lines());
      CHECK(judged.failure.empty());
      CHECK(judged.judgement.readings.empty());
      for (const std::string_view point : judged.judgement.open_points) {
        INFO(point);
        // Any burn of a new code meets this one, until the power-up that shows what was stored.
        if (point == "motp-sets-dac") continue;
        const auto [first, last] = own.equal_range(check.behaviour());
        CHECK(std::any_of(first, last, [&](const auto& row) { return row.second == point; }));
      }
    }
  }
}

TEST_CASE("A sound chip of either corner passes random traffic, legal or not") {
  const auto is_fault = [](const Line& line) {
    return std::holds_alternative<step::Inject>(line.step);
  };
  std::vector<std::uint64_t> numbers(500);
  std::iota(numbers.begin(), numbers.end(), 0);
  numbers.insert(numbers.end(), {4644, 10913});  // rare kinds
  for (const std::uint64_t number : numbers) {
    INFO("case " << number);
    Scenario scenario = random_case({.alone = true, .episodes = 40}, number).scenario;
    std::erase_if(scenario.lines, is_fault);
    const auto fails = [](const Scenario& tried) {
      return judge(judged_rtl(tried.chips), tried).judgement.mismatch.has_value();
    };
    if (fails(scenario)) FAIL_CHECK(format_scenario(shrink(scenario, fails)));
  }
}

TEST_CASE("A burn may end at any time up to its limit, and no later") {
  const std::string slow = "fault slow-burn\n";
  const std::string burn_65 = "w3@0x4f 0x00 0x01 0x23\nwait 31ms\nw0@0x4f\nwait 1ms\nw0@0x4f";
  CHECK(
      judge(judged_rtl({{.part = Part::max9667, .corner = Corner::typ}}), burn_65).failure.empty());
  CHECK_THAT(judge(judged_rtl({{Part::max9667}}), slow + burn_65).failure,
             has("its time to burn is over"));
  // The MAX9672-4 promise only 500 ms, however few the words.
  const std::string burn_72 =
      "w3@0x74 0x12 0x41 0xf0\nwait 50ms\nw0@0x74 => nack\nwait ready\nw0@0x74 => ack";
  CHECK(judge(judged_rtl({{Part::max9674}}), slow + burn_72).failure.empty());
}

TEST_CASE("The other factory window is a reading, and any third one a fault") {
  const RegisterMap& map = register_map(Part::max9674);
  const std::string lines = "w3@0x74 0x12 0x83 0xf0\nw1@0x74 0x18 r4";
  Mtp mtp = factory_mtp(Part::max9674);
  mtp[map.vcom_min].code = Code{0};
  mtp[map.vcom_max].code = Code{1023};
  const Judged full = judge(judged_rtl({{Part::max9674}}, mtp), lines);
  CHECK(full.failure.empty());
  REQUIRE(full.judgement.readings.size() == 1);
  CHECK(full.judgement.readings[0].point == "factory-window");

  mtp[map.vcom_min].code = Code{1};
  CHECK_THAT(judge(judged_rtl({{Part::max9674}}, mtp), lines).failure,
             has("vcommin's low byte reads as 0x01"));
}

TEST_CASE("An open point excuses a difference only for as long as it lasts") {
  const BenchOptions chip = judged_rtl({{Part::max9660}});
  const std::string worn_burn = "fault worn-out\nw1@0x4f 0x20\n";
  CHECK_THAT(judge(chip, worn_burn + "wait 500ms\npower cycle\nwait 11ms\nr1@0x4f").failure,
             has("the vcom output is 0x040, not 0x010"));
  const std::string refusal = "fault refuse-byte 2\nw1@0x4f 0x21";
  const Judged during = judge(chip, "w1@0x4f 0x20\n" + refusal);
  CHECK(during.failure.empty());
  CHECK(during.judgement.readings.at(0).point == "dac-while-motp-refused");
  CHECK_THAT(judge(chip, "w1@0x4f 0x20\nwait 500ms\n" + refusal).failure, has("refuses 0x21"));
}

}  // namespace gammatwin::test
