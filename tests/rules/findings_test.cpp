#include "tests/rules/judging.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {

TEST_CASE("i2cget with a register is explained as a burn of a MAX9660's one-time slot") {
  const Finding finding = play_on("max9660", "w0@0x4f; w1@0x4f 0x00 r1").findings.at(0);
  CHECK(finding.severity == Severity::error);
  CHECK_THAT(finding.summary, has("burned code 0 into one of 30 one-time slots"));
  CHECK_THAT(finding.effect, has("VCOM is 7.984 V") && has("29 slots are left"));
  CHECK(finding.bytes == "w1@0x4f 0x00 r1 => 0x80");
  CHECK(finding.transfer == 2);
  CHECK(finding.origin == "host:3");
  CHECK(finding.chip == "max9660@0x4f");
  CHECK(finding.source == "MAX9660 Rev 0, Write Data Format and Table 2");
}

TEST_CASE("A finding that only the end shows points back to its transfer") {
  const Judged judged = play_on(
      "max9674", "w3@0x74 0x12 0x41 0xf0; w3@0x74 0 0x83 0; wait 1s; w3@0x74 1 3 0; w0@0x74");
  REQUIRE(judged.rules() == "lost-write never-latched");
  for (const Finding& finding : judged.findings) {
    const bool lost = finding.rule == "lost-write";
    CHECK(finding.transfer == (lost ? 2 : 3));
    CHECK(finding.origin == (lost ? "host:3" : "host:5"));
    CHECK(finding.bytes == (lost ? "w0@0x74 => nack" : "w3@0x74 0x01 0x03 0x00 => ack"));
    CHECK_THAT(finding.summary, has(lost ? "w3@0x74 0x00 0x83 0x00" : "GMA2"));
  }
}

TEST_CASE("Repeats are folded into the first, for each chip and cause") {
  const Judged judged = play_on(
      "max9674; chip max9672 a0=1",
      "repeat 500; w2@0x74 0 1; end; w2@0x75 0 1; w2@0x74 1 1; speed 1MHz; w0@0x74; w0@0x74");
  CHECK(judged.findings.at(0).count == 501);
  CHECK(judged.findings.at(0).bytes == "w2@0x74 0x00 0x01 => ack");
  CHECK(judged.findings.at(1).count == 1);
  CHECK(judged.findings.at(1).chip == "max9672@0x75");
  // At 1 MHz the period, the low and high times, START hold, STOP set-up and bus free time fail.
  CHECK(judged.findings.size() == 2 + 6);
}

TEST_CASE("A write that is refused a thousand times is lost once") {
  const Judged judged = play_on("max9674", "fault absent; repeat 1000; w3@0x74 0 0x83 0; end");
  CHECK(judged.findings.at(0).count == 1);
}

TEST_CASE("An allowed rule raises nothing, and leaves the others alone") {
  CHECK(play_on("max9660", "w1@0x4f 0 r1", {"open-point"}).rules() == "accidental-burn");
  CHECK(play_on("max9660", "w1@0x4f 0 r1", {"open-point", "accidental-burn"}).rules().empty());
}

TEST_CASE("no-traffic points out the likely slip") {
  const auto finding = [](const char* chip, const char* lines) {
    return play_on(chip, lines).findings.at(0);
  };
  CHECK_THAT(finding("max9674", "w0@0x68").remedy, has("8-bit address 0xe8"));
  CHECK_THAT(finding("max9660", "w0@0x1e").remedy, has("8-bit address 0x9e"));
  CHECK_THAT(finding("max9674", "start; byte 0x74; stop").remedy, has("8-bit form 0xe8"));
  CHECK_THAT(finding("max9674", "w0@0x75").remedy, has("max9674,a0=1"));
  CHECK_THAT(finding("max9674; chip max9674 a0=1", "w0@0x75").remedy, !has("A0"));
  CHECK_THAT(finding("max9674", "w0@0x20; r1@0x50").effect, has("0x20, 0x50"));
  CHECK_THAT(finding("max9674", "wait 1s").effect, has("no address at all"));
}

TEST_CASE("A remedy names the mistake's own cause, and does no harm") {
  const auto only = [](const char* chip, const char* lines) {
    const Judged judged = play_on(chip, lines);
    CAPTURE(judged.rules());
    CHECK(judged.findings.size() == 1);
    return judged.findings.at(0);
  };
  const Finding sweep = only("max9660", "w1@0x4f 2; w1@0x4f 4; w1@0x4f 6; w1@0x4f 8");
  CHECK_THAT(sweep.remedy, has("M is probably inverted") && !has("repeat") && !has("wait"));
  CHECK_THAT(only("max9667", "w3@0x4f 9 3 0").summary, has("0x09 is odd"));
  CHECK_THAT(only("max9665", "w4@0x4f 6 2 1 0").summary, has("count of an SMBus block"));
  CHECK_THAT(only("max9667", "w1@0x4f 0x8d").summary, has("MAX9660"));
  CHECK_THAT(only("max9674", "w3@0x74 0 0x84 0").summary, has("1024, which does not fit"));
  const Finding all = only("max9667", "w3@0x4f 6 1 0; w3@0x4f 0 1 0x67");
  CHECK_THAT(all.summary, has("12 of the 13 words"));
  CHECK_THAT(all.remedy, has("0x23"));
  const Finding own = only("max9674", "w5@0x74 0 0x43 0xff 0x43 0xf0");
  CHECK_THAT(own.summary + own.effect, has("own first word"));
  CHECK_THAT(own.remedy, has("last word") && !has("poll"));
}

TEST_CASE("A finding says that its mistake was burned, then or later") {
  const auto effect = [](const char* chip, const char* lines) {
    return play_on(chip, lines).findings.at(0).effect;
  };
  CHECK_THAT(effect("max9674", "w3@0x74 0 0x70 0x83"), has("burned a wrong code"));
  CHECK_THAT(effect("max9674", "w3@0x74 0x12 0x42 0x80"), has("burned a wrong code"));
  CHECK_THAT(effect("max9665", "w3@0x4f 6 0xf0 1; w3@0x4f 0 1 0x23"), has("burned a wrong code"));
  CHECK_THAT(effect("max9665", "w3@0x4f 6 0xf0 1; w3@0x4f 6 1 0xf0; w3@0x4f 0 1 0x23"),
             !has("burned"));
  CHECK_THAT(effect("max9674", "speed 1MHz; w3@0x74 0x12 0x41 0xf0"), has("burned VCOM = 0x1f0"));
  CHECK_THAT(effect("max9674", "avdd 25V; w3@0x74 0x12 0x41 0xf0"), has("burned VCOM = 0x1f0"));
  CHECK_THAT(effect("max9674", "avdd 25V; avdd 16V; w3@0x74 0x12 0x41 0xf0"), !has("burned"));
}

TEST_CASE("operating-range is an error past an absolute maximum, and a warning short of it") {
  const auto severity = [](const char* lines) {
    return play_on("max9674", std::string(lines) + "; w3@0x74 0x12 0x41 0xf0")
        .findings.at(0)
        .severity;
  };
  for (const char* lines : {"dvdd 5V", "avdd 25V", "temp 160C"}) {
    CHECK(severity(lines) == Severity::error);
  }
  for (const char* lines : {"dvdd 2.45V", "dvdd 4V", "avdd 22V", "temp 150C", "ref 17V"}) {
    CHECK(severity(lines) == Severity::warning);
  }
}

TEST_CASE("Transfers are told in the chip's terms") {
  const auto told = [](const char* chip, const char* lines) {
    const std::string text = play_on(chip, lines).transcript;
    const std::size_t at = text.rfind("# ") + 2;
    return text.substr(at, text.size() - at - 1);
  };
  CHECK(told("max9674", "w3@0x74 0x12 0x41 0xf0") == "VCOM = 0x1f0, 7.750 V, burn");
  CHECK(told("max9674", "w3@0x74 0x00 0x02 0x00") == "GMA1 = 0x200, 8.000 V, not latched");
  CHECK(told("max9674", "w7@0x74 0 3 0 2 0 0x81 0") == "GMA1 to GMA3 = 0x300 0x200 0x100, latch");
  CHECK(told("max9674", "w1@0x74 0x18 r4") == "read VCOMMIN and VCOMMAX = 0x10d 0x21a");
  CHECK(told("max9674", "w1@0x74 0x80") == "load all from MTP");
  CHECK(told("max9674", "w3@0x74 0 0x43 0; w0@0x74") == "refused: it was burning");
  CHECK(told("max9665", "w3@0x4f 6 1 0 w3 0 1 0x23") == "VCOM = 0x100, 4.000 V; burn VCOM");
  CHECK(told("max9665", "avdd 9V; w3@0x4f 0 1 0x45") == "burn GMA0 to GMA5 (AVDD too low)");
  CHECK(told("max9660", "w1@0x4f 0xfe") == "burn 0x7f, 6.000 V");
  CHECK(told("max9660", "r8000@0x4f").size() < 500);
}

}  // namespace gammatwin::test
