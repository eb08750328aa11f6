// Goals, as each command applies them.

#include "tests/drivers/harness.hpp"

namespace gammatwin::test {
namespace {

/// With panel.csv, which asks for a VCOM of 0x1f0.
Outcome with_goal(const std::string& script) {
  return shell("echo 'VCOM;7,75 V' > panel.csv\n" + script);
}

}  // namespace

TEST_CASE("run fails a missed goal, and gives the cause and the goal in its JSON") {
  CHECK(with_goal("twin --goal panel.csv -- i2cset -y 1 0x74 0x12 0xf081 w").status == 0);
  const Outcome outcome =
      with_goal("twin --goal panel.csv --json - -- i2cset -y 1 0x74 0x12 0xf001 w | tr -d ' \n'");
  CHECK_THAT(outcome.err, has("error[goal-missed]") && has("cause not-latched: ") && has("FAILED"));
  CHECK_THAT(outcome.out,
             has(R"("cause":"not-latched")") && has(R"("goal":{"output":496,"mtp":null})"));
}

TEST_CASE("The goal and the budget of burns start after the --do lines") {
  const std::string used_chip = "twin --max-burns 0 --do 'w3@0x74 0 0x43 0xff' ";
  const std::string driver = "--goal panel.csv -- sh -c 'sleep 1; i2cset -y 1 0x74 0x12 ";
  CHECK(with_goal(used_chip + driver + "0xf081 w'").status == 0);
  CHECK(with_goal(used_chip + "--do 'wait ready' " + driver + "0xf081 w'").status == 0);
  CHECK_THAT(with_goal(used_chip + driver + "0xf041 w'").err,
             has("error[max-burns]") && has("cause unintended-burn: VCOM was burned"));
}

TEST_CASE("sim, which passes other errors, fails a missed goal and too many burns") {
  const std::string sim = "echo 'w3@0x74 0x12 0x41 0xf0' | gammatwin sim --chip max9674 - ";
  CHECK(with_goal(sim + "--goal panel.csv --goal-stored panel.csv --max-burns 1").status == 0);
  CHECK(with_goal(sim + "--goal panel.csv").status == 1);
  CHECK(with_goal(sim + "--max-burns 0").status == 1);
  CHECK(with_goal(sim + "--goal panel.csv --allow goal-missed").status == 0);
}

TEST_CASE("check judges what a recording shows of a goal, and lists the rest") {
  const auto checked = [](const std::string& line) {
    return with_goal("echo '" + line + R"(' | gammatwin sim --chip max9674 --vcd bus.vcd - > log
      gammatwin check --chip max9674 --goal panel.csv bus.vcd)");
  };
  CHECK(checked("w3@0x74 0x12 0x81 0xf0").status == 0);
  CHECK_THAT(checked("w3@0x74 0x12 0xf0 0x81").out, has("cause swapped-bytes") && has("FAILED"));
  CHECK_THAT(checked("w0@0x74").out, has("cause unwritten") && has("FAILED"));
  CHECK_THAT(checked("w1@0x74 0x80").out, has("not judged: the goal for ") && has("PASSED"));
}

TEST_CASE("A recording shows a clamped VCOM only if it is read back") {
  const auto checked = [](const std::string& lines) {
    return shell("echo vcom,0x260 > high.csv; printf '" + lines + R"(' > host.i2c
      gammatwin sim --chip max9674 --vcd bus.vcd host.i2c > log
      gammatwin check --chip max9674 --goal high.csv bus.vcd)")
        .out;
  };
  const std::string write = "w3@0x74 0x12 0x82 0x60\n";
  const std::string read = "w1@0x74 0x12 r2\n";
  CHECK_THAT(checked(write), has("not judged: the goal for VCOM"));
  CHECK_THAT(checked(write + read), has("cause clamped"));
  CHECK_THAT(checked("w3@0x74 0x19 0x83 0\n" + write + read), has("PASSED") && !has("goal for"));
}

TEST_CASE("Several files make one goal") {
  const std::string run = "echo gma1,0x300 > gamma.csv; twin --goal gamma.csv --goal panel.csv -- ";
  CHECK_THAT(with_goal(run + "i2ctransfer -y 1 w3@0x74 0x12 0x81 0xf0").err, has("GMA1 is 0x3c2"));
  CHECK(with_goal(run + "i2ctransfer -y 1 w3@0x74 0 3 0 w3 0x12 0x81 0xf0").status == 0);
}

TEST_CASE("A goal that a stuck SDA kept from the chip is not blamed on the address") {
  const Outcome outcome = with_goal(R"(twin --adapter bcm2835-silent --goal panel.csv \
    --before '1:fault stuck-sda' -- i2ctransfer -y 1 w3@0x74 0x12 0x81 0xf0)");
  CHECK_THAT(outcome.err, has("cause unwritten: VCOM: no code arrived, and SDA was stuck low") &&
                              has("nothing was tested, as SDA was stuck low") &&
                              !has("7-bit address"));
}

TEST_CASE("stress judges by the goal, and a wrong row's command misses it too") {
  const std::string stress = "gammatwin stress --engine model --chip max9674 --quiet ";
  const Outcome blind = with_goal(stress + R"(--goal-stored panel.csv \
      -- sh -c 'i2cset -y 1 0x74 0x12 0xf041 w && sleep 1' 2> rows
    cat rows
    grep worn-out rows | grep -o 'gammatwin run.*' | bash)");
  CHECK_THAT(blind.out, has("silently wrong") && has("goal-missed, not-stored"));
  CHECK(blind.status == 1);
  CHECK_THAT(blind.err, has("worn out"));

  // Its second try rounds the other way, so only the goal can tell that it has recovered.
  const std::string rounder =
      "-- sh -c 'i2cset -y 1 0x74 0x12 0xf081 w || i2cset -y 1 0x74 0x12 0xf181 w'";
  CHECK(with_goal(stress + rounder).status == 1);
  CHECK(shell("echo vcom,7.76 > panel.csv; " + stress + "--goal panel.csv " + rounder).status == 0);
}

TEST_CASE("stress fails a trial that burns more than it may, even if it then gives up") {
  const Outcome outcome = shell(R"(gammatwin stress --engine model --chip max9674 --max-burns 2 \
    -- sh -c 'for try in 1 2 3; do
      i2cset -y 1 0x74 0x12 0xf041 w; sleep 0.1
      [ $(($(i2cget -y 1 0x74 0x52 w) & 0xff03)) = $((0xf001)) ] && exit
    done; exit 1')");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has("1 overburned"));
}

TEST_CASE("A bad goal stops a command before anything runs or is written") {
  const auto refusal = [](const std::string& options) {
    const Outcome outcome = with_goal("echo gma17,1 > bad.csv; twin --nvm chip.json " + options +
                                      " -- touch ran; echo $? *; cat panel.csv");
    CHECK(outcome.out == "2 bad.csv panel.csv\nVCOM;7,75 V\n");
    return outcome.err;
  };
  CHECK_THAT(refusal("--goal bad.csv"), has("bad.csv:1: 'gma17' is not a register"));
  CHECK_THAT(refusal("--goal-stored none.csv"), has("none.csv"));
  CHECK_THAT(refusal("--max-burns few"), has("whole number"));
  CHECK_THAT(refusal("--goal panel.csv --json panel.csv"), has("would replace the goal"));
}

}  // namespace gammatwin::test
