#include "cpp/scenario/parser.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "tests/bench/wrong_device.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

std::vector<Failure> failures_with(const Defect& defect, const std::string& text) {
  const Scenario scenario = parse_scenario(text, "case.i2c");
  BenchOptions options = bench_with(defect);
  options.chips = scenario.chips;
  Player player(options);
  player.play(scenario);
  player.finish();
  return player.failures();
}

struct WrongCase {
  const char* name;
  Defect defect;
  const char* scenario;
  const char* origin;
  const char* message;
};

const WrongCase wrong_cases[]{
    {"answers to the other address",
     {.config = [](ChipConfig& it) { it.a0 = true; }},
     "chip max9674\nwait 1ms\nw0@0x74\nwait 1ms",
     "case.i2c:3",
     "the model acknowledges, the RTL does not"},
    {"sends a wrong bit",
     {.config = [](ChipConfig& it) { it.undefined = Undefined::ones; }},
     "chip max9660\nr1@0x4f",
     "case.i2c:2",
     "bit 0: the RTL releases SDA, the model pulls SDA low to send 0x80"},
    {"moves SDA late",
     {.sda_lag = 600ns},
     "chip max9660\nspeed 100kHz\nw0@0x4f",
     "case.i2c:3",
     "the model allows 300 to 900 (BUS-4)"},
    {"ends a burn early",
     {.config = [](ChipConfig& it) { it.corner = Corner::typ; }},
     "chip max9665\nw3@0x4f 0 1 0x23\nwait 40ms\nwait 1ms",
     "case.i2c:3",
     "the chip: RTL ready, model burning"},
    {"ends a burn late",
     {.config = [](ChipConfig& it) { it.corner = Corner::max; }},
     "chip max9665 corner=typ\nw3@0x4f 0 1 0x23",
     "case.i2c:2",
     "the chip: RTL burning, model ready"},
    {"drives a wrong code",
     {.shows = [](ChipState& it) { it.dacs[0].value &= 0x7e; }},
     "chip max9660\nw1@0x4f 0x21\nw1@0x4f 0x23\nw1@0x4f 0x21",
     "case.i2c:3",
     "vcom DAC: RTL 0x010, model 0x011"},
    {"does not count a burn",
     {.shows = [](ChipState& it) { it.mtp[0].burns = 0; }},
     "chip max9660\nw1@0x4f 0x20\nwait 501ms",
     "case.i2c:3",
     "(burn count 0), model 0x010 (burn count 1)"},
    {"does not shut down",
     {.senses = [](Environment& it) { it.temperature = celsius(25); }},
     "chip max9672\ntemp 170C\nwait 10us",
     "case.i2c:3",
     "gma1 output: RTL on, model off"},
    {"burns without a supply",
     {.senses = [](Environment& it) { it.avdd = millivolts(16'000); }},
     "chip max9672\navdd 12V\nw3@0x74 0x12 0x41 0xf0",
     "case.i2c:3",
     "the chip: RTL burning, model ready"},
};

}  // namespace

TEST_CASE("Lock step catches a wrong device, and passes the right one") {
  for (const WrongCase& wrong : wrong_cases) {
    INFO("a device that " << wrong.name);
    CHECK(failures_with({}, wrong.scenario).empty());
    const std::vector<Failure> failures = failures_with(wrong.defect, wrong.scenario);
    REQUIRE(failures.size() == 1);
    CHECK(failures[0].kind == Failure::Kind::mismatch);
    CHECK(failures[0].origin == wrong.origin);
    CHECK_THAT(failures[0].message, has(wrong.message));
  }
}

TEST_CASE("A mismatch names its time and the last transfers, and stops the scenario") {
  const std::vector<Failure> failures =
      failures_with({.shows = [](ChipState& it) { it.dacs[0].value &= 0x7e; }},
                    "chip max9660\nw1@0x4f 0x21\nwait 1ms\nw1@0x4f 0x23\nw0@0x4f => nack");
  REQUIRE(failures.size() == 1);
  // Two transfers of 18 clocks at 400 kHz, and the wait.
  CHECK(failures[0].time > 1'090us);
  CHECK(failures[0].time < 1'105us);
  CHECK_THAT(failures[0].message,
             has("max9660@0x4f: ") && has("w1@0x4f 0x21 => ack") && has("w1@0x4f 0x23 => ack"));
}

TEST_CASE("Lock step looks away in the grey zone, and judges again after a STOP and a START") {
  const Defect wrong_bit{.config = [](ChipConfig& it) { it.undefined = Undefined::ones; }};
  const std::string grey = "chip max9660\nafter 1500ns spike scl 100ns\nr1@0x4f\nrecover\n";
  CHECK(failures_with(wrong_bit, grey).empty());
  CHECK(failures_with(wrong_bit, grey + "r1@0x4f").size() == 1);
}

TEST_CASE("A line that fails in a loop is reported once, and the scenario goes on") {
  const std::vector<Failure> failures = failures_with(
      {}, "chip max9660\nrepeat 3\nr1@0x4f => 0x12\nend\nexpect burns vcom 2\nw0@0x10 => ack");
  REQUIRE(failures.size() == 3);
  CHECK(failures[0].origin == "case.i2c:3");
  CHECK(failures[0].message == "expected 0x12, got 0x80");
  CHECK(failures[1].message == "vcom burn count: expected 2, got 0");
  CHECK(failures[2].message == "expected ack, got nack (the address refused)");
}

TEST_CASE("A word that wears out in the very clock of its store is no mismatch") {
  for (Duration wait = 30'990us; wait < 30'996us; wait += 40ns) {
    const std::string text = "chip max9674\nw3@0x74 0x12 0x41 0xf0\nwait " +
                             std::to_string(wait.count()) + "ns\nfault worn-out\npower cycle";
    INFO(text);
    CHECK(failures_with({}, text).empty());
  }
}

TEST_CASE("Every kind of expectation can fail") {
  for (const std::string line :
       {"w0@0x74 => nack", "w1@0x74 0 => nack 1", "w1@0x74 0x12 r2 => xx 0xee", "expect out vcom 1",
        "expect out vcom off", "expect out vcom 1V", "expect reg vcom 1", "expect mtp vcom 1",
        "start\nbyte 0xe8 => nack", "start\nbyte 0x10 => ack", "start\nbits 1 => 0",
        "start\nread nack => 0x00", "power off\nexpect reg vcom 0", "avdd 0V\nexpect out vcom 0V",
        "fault stuck-sda\nw0@0x74 => nack"}) {
    INFO(line);
    const std::vector<Failure> failures = failures_with({}, "chip max9674\n" + line);
    REQUIRE(failures.size() == 1);
    CHECK(failures[0].kind == Failure::Kind::expectation);
  }
}

}  // namespace gammatwin::test
