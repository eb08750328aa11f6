// Goals: what meets one, and for each cause drivers that should be given it.

#include <fmt/format.h>

#include <algorithm>

#include "cpp/goal/goal_file.hpp"
#include "tests/rules/judging.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using Values = std::vector<int>;

const Values panel_curve{0x3c1, 0x32e, 0x275, 0x1d3, 0x11a, 0x047};

/// The first six channels, from GMA0 or from GMA1.
std::string curve_table(int first) {
  std::string rows;
  for (const int code : panel_curve) rows += fmt::format("gma{},{}\n", first++, code);
  return rows;
}

template <typename Change>
Values curve_with(Change change) {
  Values values = panel_curve;
  std::ranges::transform(values, values.begin(), change);
  return values;
}

/// `last_bits` go into the last word.
std::string burst(int chip, int address, Values values, int last_bits = 0) {
  values.back() |= last_bits;
  std::string line = fmt::format("w{}@{} {}", 1 + 2 * values.size(), chip, address);
  for (const int value : values) line += fmt::format(" {} {}", value >> 8 & 0xff, value & 0xff);
  return line + ';';
}

Judged play_for(const std::string& chip, const std::string& lines, const std::string& outputs,
                const std::string& stored = "") {
  Goal goal;
  if (!outputs.empty()) goal.outputs = parse_goal_table(outputs, "goal.csv");
  if (!stored.empty()) goal.stored = parse_goal_table(stored, "stored.csv");
  return play_on(chip, lines, {}, goal);
}

Finding miss_in(const Judged& judged) {
  const auto found = std::ranges::find(judged.findings, "goal-missed", &Finding::rule);
  if (found != judged.findings.end()) return *found;
  Finding none;
  none.cause = "met";
  return none;
}

struct Attempt {
  const char* cause;
  const char* chip;
  std::string lines;
  std::string outputs;
  std::string stored{};
};

std::vector<Attempt> all_attempts() {
  const std::string from_0 = curve_table(0);
  const std::string from_1 = curve_table(1);
  const auto on_9665 = [](const Values& values) { return burst(0x4f, 8, values); };
  const auto on_9674 = [](const Values& values) { return burst(0x74, 0, values, 0x8000); };
  const std::string right = on_9665(panel_curve);
  const std::string burn = "w3@0x4f 0 1 0x45; wait 1s;";
  const std::string vcom = "vcom,0x1f0";
  const std::string burn_1f0 = "w3@0x74 0x12 0x41 0xf0;";
  return {
      {"met", "max9665", right, from_0},
      {"met", "max9665", right + burn, from_0, from_0},
      {"met", "max9665", right + burn, "", from_0},
      {"met", "max9665", right + "w3@0x4f 0 1 0x67", from_0, from_0},
      {"met", "max9665", "w3@0x4f 6 1 0;" + right + "w3@0x4f 0 1 0x32", from_0},
      {"met", "max9674", on_9674(panel_curve), from_1},
      {"met", "max9674", burn_1f0 + "wait 31ms; avdd 0V; power off", "", "vcom,7.75 V"},
      {"met", "max9674", "w3@0x74 0x19 0x43 0; wait 31ms; w3@0x74 0x12 0x42 0x80", "", "vcom,640"},
      {"met", "max9660", "w1@0x4f 0x8d; w1@0x4f 0x8c", "vcom,70", "vcom,70"},
      // 7.76 V is 496.64 steps of 16 V / 1024, and 7.75 V exactly 496.
      {"met", "max9674", "w3@0x74 0x12 0x81 0xf0", "vcom,7.76 V"},
      {"met", "max9674", "w3@0x74 0x12 0x81 0xf1", "vcom,7.76 V"},
      {"unknown", "max9674", "w3@0x74 0x12 0x81 0xf2", "vcom,7.76 V"},
      {"unknown", "max9674", "w3@0x74 0x12 0x81 0xf1", "vcom,7.75 V"},
      {"met", "max9674", "avdd 18V; w3@0x74 0x12 0x82 0", "vcom,9 V"},
      {"met", "max9674", "w3@0x74 0x12 0x82 0", "AVDD,18 V\nvcom,9 V"},
      {"met", "max9674", "w3@0x74 0x12 0x82 0", "AVDD,18 V\nREF,17 V\nvcom,8.5 V"},
      {"met", "max9674", burn_1f0 + "factory-reset; w3@0x74 0x12 0x81 0xf0", vcom},

      {"shifted", "max9665", burst(0x4f, 6, panel_curve), from_0},
      {"shifted", "max9674", burst(0x74, 1, panel_curve, 0x8000), from_1},
      {"shifted", "max9665", "w14@0x4f 8 12" + right.substr(right.find(" 8 ") + 2), from_0},
      {"reversed", "max9665", on_9665({panel_curve.rbegin(), panel_curve.rend()}), from_0},
      {"shifted", "max9665", "w3@0x4f 8 3 0xe8; w3@0x4f 8 2 0; w3@0x4f 8 0 0x14",
       "gma0,1000\ngma1,512\ngma2,20"},
      {"reversed", "max9665", on_9665({23, 323, 723, 1003}),
       "gma0,1000\ngma1,700\ngma2,300\ngma3,20"},
      {"scaled", "max9665", on_9665(curve_with([](int c) { return c >> 2 << 8 | (c & 3); })),
       from_0},
      {"scaled", "max9665", on_9665(curve_with([](int c) { return std::min(c * 9 / 8, 1023); })),
       from_0},
      {"unknown", "max9674", burn_1f0 + "wait 31ms; avdd 0V; power off", vcom, vcom},
      {"reversed", "max9660", "w1@0x4f 0x73", "vcom,70"},
      {"exchanged", "max9674", on_9674({0x3c1, 0x32e, 0x1d3, 0x275, 0x11a, 0x047}), from_1},
      {"swapped-bytes", "max9665", on_9665(curve_with([](int c) { return c << 8 | c >> 8; })),
       from_0},
      {"swapped-bytes", "max9674", "w3@0x74 0x12 0xf0 0x81", vcom},
      {"scaled", "max9674", on_9674(curve_with([](int code) { return code >> 2; })), from_1},
      {"scaled", "max9665", on_9665(curve_with([](int code) { return code << 6; })), from_0},
      {"scaled", "max9665", on_9665(curve_with([](int c) { return c * 4095 / 1023; })), from_0},
      {"scaled", "max9665", on_9665(curve_with([](int code) { return code * 16 / 18; })), from_0},
      {"wrapped", "max9674", "w3@0x74 0 0x84 0", "gma1,1023"},
      {"scaled", "max9665", burst(0x4f, 6, {7750}), vcom},
      {"wrapped", "max9660", "w1@0x4f 0x09", "vcom,127"},
      {"wrapped", "max9660", "w1@0x4f 0x01", "vcom,127"},
      {"wrapped", "max9665", on_9665(curve_with([](int code) { return code & 0xff; })), from_0},
      {"clamped", "max9674", "w3@0x74 0x12 0x82 0x80", "vcom,640"},
      {"unwritten", "max9665", on_9665({panel_curve.begin(), panel_curve.begin() + 3}), from_0},
      {"unwritten", "max9660", "w1@0x4f 0x8c", "vcom,70", "vcom,70"},
      {"not-latched", "max9674", burst(0x74, 0, panel_curve), from_1},
      {"not-stored", "max9665", right, from_0, from_0},
      {"not-stored", "max9665", burn + right, from_0, from_0},
      {"not-stored", "max9674", "avdd 12V;" + burn_1f0, "", vcom},
      {"not-stored", "max9674", "fault worn-out;" + burn_1f0, "", vcom},
      {"not-stored", "max9674", burn_1f0 + "wait 5ms; power cycle", "", vcom},
      {"discarded", "max9665", right + "w3@0x4f 0 1 0x54", from_0},
      {"not-stored", "max9660", "w1@0x4f 2; w1@0x4f 0x8d; w1@0x4f 0x8c", "", "vcom,70"},
      {"discarded", "max9665", right + "power cycle", from_0},
      {"unwritten", "max9665", "w2@0x4f 6 1; w2@0x4f 7 0xf0", vcom},
      {"unwritten", "max9674", burn_1f0 + on_9674(panel_curve), from_1, vcom},
      {"unintended-burn", "max9660", "w1@0x4f 70", "vcom,70"},
      {"unintended-burn", "max9674", burn_1f0, vcom},
      {"unintended-burn", "max9665", "w3@0x4f 6 1 0;" + right + "w3@0x4f 0 1 0x67",
       from_0 + "vcom,256", from_0},
      {"wrong-family", "max9667", "w1@0x4f 0x8d", "vcom,70"},
      {"wrong-family", "max9660", "w3@0x4f 6 1 0xf1", "vcom,70"},
      {"wrong-family", "max9665", on_9674(panel_curve), from_0},
      {"wrong-family", "max9665", burst(0x4f, 0x12, {0x1f0}, 0x8000), vcom},
      {"unknown", "max9665", right + "w3@0x4f 6 1 0", from_0},
      {"unknown", "max9674", "w3@0x74 0x12 0x81 0xf0; avdd 0V", vcom},
      {"unknown", "max9674", "w3@0x74 0 0x83 0xff", "gma1,17 V"},
  };
}

}  // namespace

TEST_CASE("A goal is met, or its miss is given the cause") {
  for (const Attempt& attempt : all_attempts()) {
    const Finding miss =
        miss_in(play_for(attempt.chip, attempt.lines, attempt.outputs, attempt.stored));
    CAPTURE(attempt.chip, attempt.lines, attempt.outputs, attempt.stored, miss.detail);
    CHECK(miss.cause == attempt.cause);
    if (miss.cause == "met") continue;
    CHECK(miss.detail.starts_with(fmt::format("cause {}: ", attempt.cause)));
    CHECK_FALSE(miss.remedy.empty());
  }
}

TEST_CASE("A miss lists wanted against got, gives each cause, and says what was burned") {
  const Finding miss = miss_in(play_for("max9674", "w3@0x74 0x12 0x41 0xf0; wait 1s; w3@0x74 0 3 0",
                                        "vcom,7.75 V\ngma1,0x300"));
  CHECK(miss.severity == Severity::error);
  CHECK(miss.source == "goal.csv");
  CHECK_THAT(miss.effect, has("burned VCOM into MTP"));
  CHECK_THAT(miss.detail, has("cause unintended-burn: VCOM") && has("also not-latched: GMA1") &&
                              has("GMA1         0x300 (12.000 V)  0x3c2 (15.031 V)\n") &&
                              has("stored VCOM  left alone        0x1f0 (7.750 V) after 1 burn\n"));
}

TEST_CASE("Each chip is held to its own rows, and one with none must be left alone") {
  const auto missed_on = [](const std::string& lines) {
    return miss_in(play_for("max9674; chip max9660", lines, "vcom@0x74,0x1f0")).chip;
  };
  CHECK(missed_on("w3@0x74 0x12 0x81 0xf0; r1@0x4f").empty());
  CHECK(missed_on("r1@0x4f") == "max9674@0x74");
  CHECK(missed_on("w3@0x74 0x12 0x81 0xf0; w1@0x4f 3") == "max9660@0x4f");
}

TEST_CASE("A chip that the goal does not name needs no traffic") {
  const std::string chips = "max9674; chip max9660";
  CHECK(play_for(chips, "w3@0x74 0x12 0x81 0xf0", "vcom@0x74,0x1f0").rules().empty());
  CHECK(play_for(chips, "r1@0x4f", "vcom@0x74,0x1f0").rules() == "goal-missed no-traffic");
}

TEST_CASE("Both chips' findings say so if codes went to the wrong one") {
  const auto causes = [](const std::string& lines, const std::string& stored) {
    std::string all;
    for (const Finding& finding :
         play_for("max9674; chip max9674,a0=1", lines, "", stored).findings) {
      if (!finding.cause.empty()) all += finding.detail.substr(0, finding.detail.find('\n') + 1);
    }
    return all;
  };
  const std::string shifted =
      "cause shifted: the codes for the chip at 0x75 went to the one at 0x74\n";
  CHECK(causes("w3@0x74 0x12 0x41 0xf0", "vcom@0x75,0x1f0") == shifted + shifted);
  CHECK_THAT(
      causes("w3@0x74 0x12 0x41 0xf0; w3@0x75 0x12 0x41 0xe0", "vcom@0x74,0x1e0\nvcom@0x75,0x1f0"),
      has("exchanged: the chips at 0x74 and 0x75") && has("exchanged: the chips at 0x75 and 0x74"));
  CHECK(causes("w3@0x74 0x12 0x41 0xf0", "vcom@0x74,0x1f0\nvcom@0x75,0x1f0") ==
        "cause unwritten: VCOM: no code arrived\n");
}

TEST_CASE("The budget of burns counts the words of all chips") {
  const std::string seven_words = "w3@0x4f 8 3 0xff w3 0 1 0x45; w3@0x74 0x12 0x41 0xf0";
  const auto rules_with = [&](std::uint64_t most) {
    return play_on("max9665; chip max9674", seven_words, {}, {.max_burns = most}).rules();
  };
  CHECK(rules_with(7).empty());
  CHECK(rules_with(6) == "max-burns");
  CHECK(rules_with(0) == "max-burns max-burns");
}

}  // namespace gammatwin::test
