#include "cpp/scenario/parser.hpp"
#include "cpp/scenario/printer.hpp"
#include "sim/hosts/random/episodes.hpp"
#include "sim/suites/regress/evidence.hpp"
#include "sim/suites/regress/shrink.hpp"
#include "tests/bench/wrong_device.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

// Shows only in a MAX9660's case, and not in each.
const Defect rare_defect{.shows = [](ChipState& it) {
  if (it.mtp[0].code == Code{0x2a} && it.mtp[1].code == Code{}) it.mtp[0].code = {};
}};

}  // namespace

TEST_CASE("Too short a regression fails full coverage, and names the holes") {
  const Outcome outcome = Sandbox().run("gammatwin regress --cases 1 --full-coverage");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, has("Never hit") && has("max9660 STOP: ") && !has("max9672-4"));
}

TEST_CASE("Every numbered behaviour has a coverage bin") {
  std::string names;
  for (const coverage::Bin& bin : coverage::all_bins()) names += bin.name + '\n';
  const std::pair<std::string, int> groups[]{{"BUS", 11}, {"PWR", 7}, {"WIN", 3}, {"M60", 6},
                                             {"M65", 6},  {"CTL", 5}, {"M72", 7}};
  for (const auto& [group, last] : groups) {
    for (int number = 1; number <= last; ++number) {
      const std::string behaviour = ' ' + group + '-' + std::to_string(number) + ':';
      INFO(behaviour);
      CHECK(names.find(behaviour) != std::string::npos);
    }
  }
}

TEST_CASE("A regression depends on its seed and not on its jobs, also when it fails") {
  RegressOptions options{.space = {.seed = 3}, .cases = 10};
  const Regression alone = regress(options);
  options.jobs = 5;
  CHECK((regress(options).tally == alone.tally));
  options.space.seed = 4;
  CHECK((regress(options).tally != alone.tally));

  options.cases = 1'000;
  options.bench = bench_with(rare_defect);
  const Regression crowded = regress(options);
  options.jobs = 1;
  const Regression single = regress(options);
  REQUIRE(single.failed_case.has_value());
  CHECK(crowded.failed_case == single.failed_case);
  CHECK((crowded.tally == single.tally));
}

TEST_CASE("A case passes though the RTL sets off a power loss that the models did not") {
  constexpr std::uint64_t number = 14'312;
  const Regression run = regress({.space = {.seed = 2'026, .clock_mhz = 12},
                                  .cases = number + 1,
                                  .shard = {number + 1, number + 1}});
  CHECK(run.tally.total().cases == 1);
  CHECK_FALSE(run.failed_case.has_value());
}

TEST_CASE("Recovery from the grey zone goes unchecked only while a power loss can strike") {
  const auto checks_recovery = [](const std::vector<Step>& before) {
    Dice dice(1, 0);
    Script script({{.part = Part::max9660}}, dice);
    for (const Step& step : before) script.add(step);
    episode::grey_zone(script);
    const auto probe = std::get<step::Transfer>(script.take().lines.back().step);
    return probe.expect == step::Transfer::Expect::ack;
  };
  const step::PowerLoss loss{70ms};
  const step::Inject clear{{Fault::Kind::clear}};
  CHECK(checks_recovery({}));
  CHECK_FALSE(checks_recovery({loss}));
  CHECK_FALSE(checks_recovery({loss, step::Wait{1s}}));
  CHECK_FALSE(checks_recovery({loss, clear, step::Wait{71ms}}));  // DVDD is back, but AVDD is not
  CHECK(checks_recovery({loss, clear, step::Wait{75ms}}));
  CHECK_FALSE(checks_recovery({loss, step::PowerLoss{1ms}, clear, step::Wait{10ms}}));
}

TEST_CASE("A random case reads back from its text") {
  for (std::uint64_t number = 0; number < 14; ++number) {
    const std::string text = format_scenario(random_case({}, number).scenario);
    CHECK((format_scenario(parse_scenario(text, "case.i2c")) == text));
  }
}

TEST_CASE("A failure is shrunk to a minimal scenario that replays, with its waveform") {
  const Sandbox box;
  const RegressOptions options{.cases = 1'000, .bench = bench_with(rare_defect)};
  const std::uint64_t number = regress(options).failed_case.value_or(options.cases);
  REQUIRE(number < options.cases);
  const Run run = explain_failure(options, number, box.path(), {.name = {}, .bench = {}});
  REQUIRE(run.failures.size() == 1);
  CHECK_THAT(run.failures[0].message, has("vcom MTP: RTL 0x000"));

  const std::string stem = "regress-1-" + std::to_string(number);
  const Scenario small = load_scenario(box.path() / (stem + ".i2c"));
  INFO(format_scenario(small));
  CHECK(small.chips.size() == 1);
  CHECK(small.lines.size() <= 4);
  CHECK(device_fails(small, options.bench));
  CHECK_THAT(box.read(stem + ".vcd"), has(" sda "));
  CHECK(box.run("gammatwin sim " + stem + ".i2c").status == 0);
}

TEST_CASE("Shards run under GNU parallel merge into the whole run") {
  const Sandbox box;
  const Outcome merged = box.run(
      "HOME=$PWD parallel --will-cite gammatwin regress --seed 9 --cases 20 --jobs 1 "
      "--shard {}/3 --json {}.json ::: 1 2 3 >/dev/null && gammatwin regress --merge 3.json 1.json "
      "2.json");
  CHECK(merged.status == 0);
  CHECK_THAT(merged.out, has("20 cases"));
  CHECK(merged.out == box.run("gammatwin regress --seed 9 --cases 20").out);

  box.run(
      "gammatwin regress --seed 8 --cases 3 --shard 3/3 --json other.json; head -c 300 3.json "
      ">cut.json;"
      "echo 'chip max9660' | gammatwin sim - --json sim.json;"
      R"(sed 's/"runs": \[/&{"name": "x", "notes": [], "failures": [{"kind": "mismatch", )"
      R"("time_ns": 5, "origin": "x.i2c:2", "message": "they differ"}]}/' 3.json >failed.json)");
  const std::tuple<std::string, int, std::string> cases[]{
      {"", 2, "shard 3/3 is missing"},
      {"2.json", 2, "it is shard 2/3, and so is 2.json"},
      {"other.json", 2, "--seed 8"},
      {"cut.json", 2, "cut.json: it is damaged"},
      {"sim.json", 2, "sim.json: it is no shard's report"},
      {"failed.json", 1, "they differ"}};
  for (const auto& [third, status, message] : cases) {
    const Outcome outcome = box.run("gammatwin regress --merge 1.json 2.json " + third);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.out + outcome.err, has(message));
  }
}

TEST_CASE("A regression refuses options that would run nothing") {
  for (const std::string options :
       {"--cases 0", "--seconds 0", "--jobs 0", "--shard 0/2", "--shard 3/2", "--shard 1",
        "--merge", "a.i2c", "--out no/such"}) {
    INFO(options);
    const Outcome outcome = Sandbox().run("gammatwin regress " + options);
    CHECK(outcome.status == 2);
    CHECK_FALSE(outcome.err.empty());
  }
}

}  // namespace gammatwin::test
