#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {

TEST_CASE("The demonstration prints the transfers, the outputs and the verdict on every engine") {
  const Sandbox box;
  const std::string demo = "gammatwin sim $SOURCE/docs/examples/calibrate.i2c ";
  const Outcome outcome = box.run(demo);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, has("w3@0x74 0x12 0x41 0xf0 => ack") && has("vcom  0x1f0  7.750 V") &&
                              has("17 burns used") && has("\nPASSED: 13 transfers") &&
                              !has("\x1b"));
  CHECK(outcome.err.empty());
  for (const char* options : {"--engine model", "--engine RTL --clock=48"}) {
    CHECK_THAT(box.run(demo + options).out, has("vcom  0x1f0  7.750 V") && has("\nPASSED"));
  }
}

TEST_CASE("Clocking every cycle changes no byte of the report") {
  const Sandbox box;
  box.write("a.i2c", "chip max9674\nw3@0x74 0x12 0x41 0xf0\nwait 31ms\nw1@0x74 0x12 r2\n");
  const std::string skipped = box.run("gammatwin sim a.i2c --json -").out;
  CHECK_THAT(skipped, has("w1@0x74 0x12 r2 => 0x01 0xf0"));
  CHECK(box.run("gammatwin sim a.i2c --json - --no-skip").out == skipped);
}

TEST_CASE("An unmet expectation fails the command, and the other files still play") {
  const Sandbox box;
  box.write("bad.i2c", "chip max9674\nw0@0x74\nexpect out vcom 0x123\n");
  box.write("good.i2c", "chip max9660\nw1@0x4f 0x21 => ack\n");
  const Outcome outcome = box.run("gammatwin sim bad.i2c good.i2c --junit r.xml");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, has("bad.i2c:3: expectation failed") && has("== good.i2c\n") &&
                              has("FAILED: 2 runs, 2 transfers"));
  CHECK_THAT(box.read("r.xml"), has(R"(tests="2" failures="1")"));
  CHECK_THAT(box.run("gammatwin sim --quiet bad.i2c good.i2c").out,
             has("bad.i2c:3") && !has("good.i2c") && !has("gma1"));
}

TEST_CASE("Nothing runs until every file has been read, and each bad file is named") {
  const Sandbox box;
  box.write("burn.i2c", "chip max9674\nw3@0x74 0x12 0x41 0xf0\n");
  box.write("a.i2c", "chip max9674\nwiat 1ms\n");
  const Outcome outcome =
      box.run("echo wait 1 | gammatwin sim --chip max9674 burn.i2c a.i2c - --nvm n --json r");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has("a.i2c:2: ") && has("'wait'") && has(":1: "));
  CHECK(outcome.out + box.run("ls -A").out == "a.i2c\nburn.i2c\n");
}

TEST_CASE("Options shape the bench and the verdict") {
  const auto [lines, options, status] = GENERATE(table<std::string, std::string, int>({
      {"w0@0x75 => ack", "--chip max9674", 1},
      {"w0@0x75 => ack\nw0@0x4f => ack", "--chip MAX9674ETI+T,a0=1 --chip max9660", 0},
      {"chip max9660\nr1@0x4f => 0x80", "", 0},
      {"chip max9660\nr1@0x4f => 0x81", "--undefined ones", 0},
      {"chip max9667\nw3@0x4f 0 0x01 0x23\nwait 31ms\nw0@0x4f => nack", "", 0},
      {"chip max9667\nw3@0x4f 0 0x01 0x23\nwait 31ms\nw0@0x4f => ack", "--corner typ", 0},
      {"chip max9674\nw2@0x74 0x12 0x81", "", 0},
      {"chip max9674\nw2@0x74 0x12 0x81", "--strict", 1},
      {"chip max9674\nw2@0x74 0x12 0x81", "--strict --allow half-word", 0},
  }));
  const Sandbox box;
  box.write("a.i2c", lines);
  const Outcome outcome = box.run("gammatwin sim - <a.i2c " + options);
  INFO(lines << '\n' << options << '\n' << outcome.out << outcome.err);
  CHECK(outcome.status == status);
}

TEST_CASE("Only --nvm carries a burn from one file to the next") {
  const Sandbox box;
  box.write("burn.i2c", "chip max9674\nw3@0x74 0x12 0x41 0xf0\n");
  box.write("read.i2c", "chip max9674\nw1@0x74 0x12 r2 => 0x01 0xf0\n");
  CHECK(box.run("gammatwin sim burn.i2c read.i2c").status == 1);
  CHECK(box.run("gammatwin sim burn.i2c read.i2c --nvm n").status == 0);
}

TEST_CASE("A report on standard output has that to itself") {
  const Outcome outcome = Sandbox().run(R"(
echo w0@0x74 | gammatwin sim --chip max9674 - --json - |
  /usr/bin/python3 -c 'import json, sys; print(json.load(sys.stdin)["verdict"])')");
  CHECK(outcome.out == "passed\n");
  CHECK_THAT(outcome.err, has("PASSED"));
}

TEST_CASE("A terminal gets colour unless NO_COLOR is set") {
  const Sandbox box;
  box.write("a.i2c", "chip max9674\nw0@0x74\n");
  const std::string on_terminal =
      R"( TERM=xterm /usr/bin/python3 -c 'import pty; pty.spawn(["gammatwin", "sim", "a.i2c"])')";
  CHECK_THAT(box.run("NO_COLOR=" + on_terminal).out, has("\x1b[1;32mPASSED"));
  CHECK_THAT(box.run("NO_COLOR=1" + on_terminal).out, has("PASSED") && !has("\x1b"));
}

TEST_CASE("sigrok decodes the waveform, across a long burn and with two chips on the bus") {
  const Sandbox box;
  box.write("a.i2c",
            "chip max9660\nchip max9674\nw1@0x4f 0x42\nwait 500ms\navdd 15.5V\nw0@0x50\n"
            "w1@0x74 0x12 r2\n");
  const Outcome outcome = box.run(R"(gammatwin sim a.i2c --vcd a.vcd >log
sigrok-cli -i a.vcd -I vcd:compress=10000 -P i2c:scl=scl:sda=sda -A i2c=addr-data |
  sed 's/^i2c-1: //; /^Write$/d; /^Read$/d' | tr '\n' ,)");
  CHECK(outcome.out ==
        "Start,Address write: 4F,ACK,Data write: 42,ACK,Stop,"
        "Start,Address write: 50,NACK,Stop,"
        "Start,Address write: 74,ACK,Data write: 12,ACK,"
        "Start repeat,Address read: 74,ACK,Data read: 01,ACK,Data read: 93,NACK,Stop,");
  CHECK_THAT(box.read("a.vcd"), has("$scope module gammatwin $end\n$var wire 1 A scl $end\n"
                                    "$var wire 1 B sda $end\n") &&
                                    has("$var real 64 E avdd $end") && has("\nr15.5 E\n"));
}

}  // namespace gammatwin::test
