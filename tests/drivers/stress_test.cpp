#include <algorithm>

#include "cpp/text/strings.hpp"
#include "tests/drivers/harness.hpp"

namespace gammatwin::test {
namespace {

const std::string stress = "gammatwin stress --engine model --chip max9674 ";
const std::string set_vcom = "i2cset -y 1 0x74 0x12 0xf081 w";

/// The row's cells, with one space between.
std::string row(const Outcome& outcome, const std::string& condition) {
  for (const std::string_view line : split(outcome.err, "\n")) {
    if (!line.starts_with("  " + condition + "  ")) continue;
    const std::vector<std::string_view> words = split(line, " ");
    return joined({words.begin(), words.end()}, " ");
  }
  return "no such row";
}

}  // namespace

TEST_CASE("A program that retries recovers, and one that gives up fails loudly; both pass") {
  const Outcome outcome =
      shell(stress + "-- sh -c 'echo once; " + set_vcom + " || " + set_vcom + "'");
  CHECK(outcome.status == 0);
  CHECK(outcome.out == "once\n");
  for (const std::string condition :
       {"corner typ", "undefined ones", "adapter bcm2835", "adapter designware", "adapter smbus",
        "stuck-sda, transfer 1", "refuse-byte, transfer 1, byte 4"}) {
    CHECK_THAT(row(outcome, condition), has(condition + " recovered"));
  }
  CHECK_THAT(row(outcome, "absent, transfer 1"),
             has("failed loudly status 1: Error: Write failed"));
  CHECK_THAT(outcome.err, has("PASSED: 11 trials, 10 recovered, 1 failed loudly"));
}

TEST_CASE("A burn that is not read back is silently wrong, and the row's command repeats that") {
  const Outcome outcome = shell(stress + "-- sh -c 'i2cset -y 1 0x74 0x12 0xf041 w && sleep 1'");
  CHECK(outcome.status == 1);
  for (const std::string condition : {"low-avdd, transfer 1", "worn-out, transfer 1"}) {
    CHECK_THAT(row(outcome, condition), has("silently wrong vcom MTP is 0x193, not 0x1f0"));
  }
  CHECK_THAT(row(outcome, "power-loss, transfer 1, 15.5 ms in"), has("silently wrong"));
  CHECK_THAT(row(outcome, "slow-burn, transfer 1"), has("recovered"));

  const std::string cells = row(outcome, "low-avdd, transfer 1");
  const Outcome again = shell(cells.substr(std::min(cells.find("gammatwin run"), cells.size())));
  CHECK_THAT(again.err, has("error[burn-low-supply]"));
}

TEST_CASE("A program that trusts undefined bits or a typical time is caught") {
  const Outcome bits = shell(stress + R"(--places 1 -- sh -c '
    word=$(i2cget -y 1 0x74 0x12 w) && if [ $word = 0x9301 ]; then )" +
                             set_vcom + "; fi'");
  CHECK_THAT(row(bits, "undefined ones"), has("silently wrong vcom output is 0x193, not 0x1f0"));
  CHECK_THAT(bits.err, has("refuse-byte was tried at 1 of its 7 places"));

  const Outcome time = shell(R"(gammatwin stress --chip max9665 --corner typ --places 1 -- sh -ec '
    i2ctransfer -y 1 w3@0x4f 0x06 0x01 0xf0 w3 0x00 0x01 0x23; sleep 0.031; i2cget -y 1 0x4f 0x06 w')");
  CHECK_THAT(row(time, "corner max"), has("failed loudly"));
}

TEST_CASE("A program that retries for ever hangs, on either clock") {
  const Outcome sleeping = shell(stress + "-- sh -c 'until " + set_vcom + "; do sleep 5; done'");
  CHECK(sleeping.status == 1);
  CHECK_THAT(row(sleeping, "absent, transfer 1"), has(" hung ") && has("--timeout 10s"));

  const Outcome waiting = shell("mkfifo pipe; " + stress + "--timeout 2s -- sh -c '" + set_vcom +
                                " || " + set_vcom + " || cat pipe'");
  CHECK_THAT(row(waiting, "absent, transfer 1"), has(" hung "));
}

TEST_CASE("Faults strike at each later transfer and chip, but a polling loop counts once") {
  const Outcome outcome =
      shell(stress + "--chip max9660 --places 3 -- sh -c 'burner && i2cget -y 1 0x4f'");
  CHECK_THAT(row(outcome, "absent, transfer 1 @0x74"), has("--before '1:fault absent @0x74'"));
  CHECK_THAT(outcome.err, has("stuck-sda was tried at 3 of its 4 places") && has(" @0x4f  "));
  CHECK_THAT(outcome.err, has("refuse-byte was tried at 3 of its 56 places"));
}

TEST_CASE("No trial runs unless the clean pass passes") {
  const std::string program = GENERATE("false", "true");
  const Outcome outcome = shell(stress + "-- " + program);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has("the clean pass must pass first") && !has("corner typ"));
}

TEST_CASE("The reports of stress hold each row, and --quiet prints only the bad ones") {
  const Sandbox sandbox;
  const Outcome outcome =
      shell(stress + "--quiet --json r.json --junit r.xml --html r.html -- sh -c '" + set_vcom +
                "; true'",
            sandbox);
  CHECK_THAT(outcome.err, has("silently wrong") && !has("corner typ"));
  for (const std::string file : {"r.json", "r.xml", "r.html"}) {
    CHECK_THAT(sandbox.read(file), has("corner typ") && has("1:fault refuse-byte 4"));
  }
}

TEST_CASE("Ctrl-C ends stress with the rows that it has") {
  const Outcome outcome = shell("mkfifo pipe; env --default-signal " + stress + "-- sh -c '" +
                                set_vcom + R"( || { echo >ready; exec cat pipe; }' &
    await ready; kill -INT $!; wait $!)");
  CHECK(outcome.status == 130);
  CHECK_THAT(outcome.err, has("INTERRUPTED: 5 trials, 5 recovered"));
}

}  // namespace gammatwin::test
