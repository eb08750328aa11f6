#include "cpp/scenario/parser.hpp"

#include <random>

#include "cpp/scenario/printer.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/strings.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using Table = std::vector<std::pair<std::string, std::string>>;

const std::string every_line = R"(chip max9674 a0=1 corner=typ
chip max9660 r1=20k undefined=ones
w1@0x75 0x12 r2 w0@0x4f
w1@0x75 0x12 r2 => 0x01 xx
w2@0x75 0x12 0x00 => ack
w2@0x75 0x12 0x00 => nack 2
r0@0x00 => nack
wait 31.0005ms
wait ready
power off
power on
power cycle
dvdd 2.2V
avdd 12V
ref 15.25V
ref avdd
temp -40.5C
ce 1
ctl high 250us
ctl low 20us
ctl 2.5V
ctl mid
ctl ramp 15.5V 7.5ms
ctl program
speed 100kHz
timing low 1.3us
timing data-hold 0ns
timing data-setup 100ns
start
bits 1011
bits 1111 => 01x0
byte 0xe8
byte 0xe8 => nack
read ack
read nack => 0x01
pins 1 0
recover
stop
spike sda 50ns
after 10ms avdd 0V
after 1ns temp 170C
after 0ns ce 0
after 1us spike scl 20ns
fault refuse-byte 65535 @0x4f
fault absent
fault stuck-sda @0x75
fault slow-burn
fault worn-out
fault wears-out
fault power-loss 10ms
fault low-avdd
fault clear
repeat 30
  repeat 0
    show
  end
end
expect out vcom@0x75 0x1f0
expect out vcom@0x4f 7.75V
expect out gma16@0x75 off
expect reg vcommin@0x75 0x10d
expect mtp vcom@0x4f 0x07f
expect burns gma1@0x75 300
)";

Scenario for_max9674(const std::string& text) {
  return parse_scenario(text, "a.i2c", {{ChipConfig{}}});
}

template <typename Kind>
Kind only_step(const std::string& text) {
  return std::get<Kind>(for_max9674(text).lines.at(0).step);
}

std::string refusal(const std::string& text, const ScenarioOptions& options = {}) {
  try {
    parse_scenario(text, "a.i2c", options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string repeated(const std::string& text, int count) {
  return joined(std::vector(count, text), "");
}

}  // namespace

TEST_CASE("Every kind of line prints as it was written") {
  CHECK(format_scenario(parse_scenario(every_line, "a.i2c")) == every_line);
}

TEST_CASE("A line's words land in the right fields") {
  const auto transfer = only_step<step::Transfer>("w1@0x74 0x12 r2 => 0x01 xx");
  CHECK(transfer.requests == std::vector<Request>{{0x74, false, {0x12}}, {0x74, true, {0, 0}}});
  CHECK(transfer.bytes == std::vector<step::BytePattern>{0x01, std::nullopt});
  CHECK(only_step<step::Expect>("expect mtp vcom 1").word == 16);
  CHECK(only_step<step::Timing>("timing bus-free 2us").parameter == &HostTiming::bus_free);
  CHECK(only_step<step::Drive>("pins 1 0").scl);
  CHECK(only_step<step::Supply>("fault low-avdd").level == millivolts(12'000));
  CHECK(for_max9674("# one\n\nw1@0x74 \\\n  0x12\nshow").lines.at(1).number == 5);
}

TEST_CASE("Lines may be typed and pasted in many ways") {
  const Table typed_and_meant{
      {"W3@0X74\t0X12 0X81 0XF0=>ACK", "w3@0x74 0x12 0x81 0xf0 => ack"},
      {"w4@116 18 022 0b10010 0", "w4@0x74 0x12 0x12 0x12 0x00"},
      {"w2@0x74 0x12, 0×81", "w2@0x74 0x12 0x81"},
      {"w4@0x74 0x12 0xfe+", "w4@0x74 0x12 0xfe 0xff 0x00"},
      {"w3@0x74 1- r1", "w3@0x74 0x01 0x00 0xff r1"},
      {"w2@0x74 7==>ack", "w2@0x74 0x07 0x07 => ack"},
      {"w3@0x74 0p", "w3@0x74 0x00 0x50 0xb0"},  // as in the manual page of i2ctransfer
      {"r3@0x74 => 1 xx=", "r3@0x74 => 0x01 xx xx"},
      {"i2ctransfer -y 1 w1@0x74 0x12 r2", "w1@0x74 0x12 r2"},
      {"$ sudo /usr/sbin/i2ctransfer -f -y i2c-1 w1@0x74 \\\r\n 0x12", "w1@0x74 0x12"},
      {"wait 250 µs  # settle", "wait 250us"},
      {"wait 250\u00a0\u00b5s", "wait 250us"},
      {"wait 250 \xb5s", "wait 250us"},
      {"Temp \u221240 °C", "temp -40C"},
      {"ctl ramp 15,5 V 7.5 ms", "ctl ramp 15.5V 7.5ms"},
      {"after 10 ms CE High", "after 10ms ce 1"},
      {"expect out VCOM @0x74 7750 mV", "expect out vcom 7.75V"},
      {"expect out vcom 496", "expect out vcom 0x1f0"},
      {"bits 1110 1000 => 1110 XXXX", "bits 11101000 => 1110xxxx"}};
  for (const auto& [typed, meant] : typed_and_meant) {
    const Scenario scenario = for_max9674(typed);
    CHECK(format_step(scenario.lines.at(0).step, scenario.chips) == meant);
  }
}

TEST_CASE("A bad line is refused with its place, its cause and the fix") {
  const Table lines_and_messages{
      {"wiat 1ms", "'wiat' is not a scenario line; did you mean 'wait'?"},
      {"sleep 1", "write it like 'wait 31ms'"},
      {"i2cset -y 1 0x74 0", "as for i2ctransfer"},
      {"wait", "a time is missing; write it like 'wait 31ms'"},
      {"wait 31", "'31' has no unit"},
      {"wait 1,000 us", "ambiguous"},
      {"show all", "unexpected 'all'"},
      {"power cylce", "did you mean 'cycle'?"},
      {"ctl hihg 250us", "did you mean 'high'?"},
      {"w1 0x12", "'w1' has no address"},
      {"w1@0xe8 0x12", "8-bit address; write the 7-bit one, 0x74"},
      {"w1@4f 0x12", "write hex as 0x4f"},
      {"w3@0x74 0x12 0x81", "'w3@0x74' needs 3 bytes but has 2; change it to w2"},
      {"w1@0x74 0x12 0x81 r2", "needs 1 byte but has 2"},
      {"w2@0x74 0x12 0x1f0", "'0x1f0' is not a byte"},
      {"w1@0x74 f0h", "write hex as 0xf0"},
      {"w1@0x74 09", "is not octal"},
      {"r?@0x74", "no SMBus block read"},
      {"r2@0x74 0x01 0xf0", "put => before"},
      {"w0@0x74 -> ack", "the result follows =>"},
      {"w0@0x74 => nak", "did you mean 'nack'?"},
      {"w0@0x74 =>", "is missing; use ack or nack"},
      {"w1@0x74 0 => nack 2", "the limits are 0 to 1"},
      {"r2@0x74 => 0x01", "reads 2 bytes but => lists 1"},
      {"bits 102", "not a list of bits"},
      {"bits 11 => 0", "sends 2 bits but => lists 1"},
      {"expect out vcmo 1", "did you mean 'vcom'?"},
      {"expect out gma0 1", "'gma0' is not a register of max9674@0x74"},
      {"expect out vcom 1024", "the limits are 0 to 1023"},
      {"expect out vcom 0100", "ambiguous"},
      {"expect out vcom 7.75", "has no unit"},
      {"expect out vcommin 1", "has no output"},
      {"expect out vcom@0x75 1", "no chip is at 0x75"},
      {"fault refuse-byte 0", "the limits are 1 to 65535"},
      {"fault stuck", "did you mean 'stuck-sda'?"},
      {"after 1ms show", "can only set an input"},
      {"\x1b[32mshow", "colour codes"},
      {"end", "'end' has no 'repeat'"},
      {"repeat 2\nshow", "'repeat' has no 'end'"},
      {"chip max9672", "both answer to 0x74; give one a0=0 and one a0=1"},
      {std::string{"PK\3\4\0\0", 6}, "not a text file"}};
  for (const auto& [line, message] : lines_and_messages) {
    CHECK_THAT(refusal("chip max9674\n" + line), has("a.i2c:2: ") && has(message));
  }
  CHECK_THAT(refusal("\nshow"), has("a.i2c:2: no chip is named"));
  CHECK_THAT(refusal("chip max9674\nshow\nchip max9660"), has("move this line to the top"));
  CHECK_THAT(refusal("chip max9674\nchip max9660\nexpect out vcom 1"),
             has("write vcom@0x74 or vcom@0x4f"));
}

TEST_CASE("A scenario past a limit is refused without being played") {
  const Table lines_and_messages{
      {"r8193@0x74", "0 to 8192"},
      {repeated("r1@0x74 ", 43), "42 messages"},
      {"speed 6MHz", "limit of 5 MHz"},
      {"timing chatter 1ms", "limit of 10 µs"},
      {"repeat 100000001", "0 to 100000000"},
      {repeated("repeat 1\n", 17), "a.i2c:18: loops are nested past the limit of 16"},
      {repeated("repeat 100000\n", 3), "limit of 1000000000 steps"},
      {"repeat 1000000\nr8192@0x74", "limit of 1000000000 steps"},
      {"repeat 1000\nrepeat 1000\nwait 32s", "a.i2c:4: the waits add up"},
      {"wait 8000h\nctl high 8000h", "a year of simulated time"},
      {repeated(repeated("r8192@0x74 ", 42) + '\n', 196), "limit of 64 MiB"},
      {repeated("after 1ns ", 10'000), "can only set an input"}};
  for (const auto& [line, message] : lines_and_messages) {
    CHECK_THAT(refusal("chip max9674\n" + line), has(message));
  }
  CHECK(refusal("chip max9674\nrepeat 1000\nrepeat 1000\nwait 31s\nend\nend") == "no error");
}

TEST_CASE("The command line overrides chip lines") {
  const std::string text = "speed 1kHz\nchip max9665 corner=typ undefined=ones";
  const auto spec = [&](const ScenarioOptions& options) {
    return format_chip_spec(parse_scenario(text, "a.i2c", options).chips.at(0));
  };
  CHECK(spec({}) == "max9665,corner=typ,undefined=ones");
  CHECK(spec({.corner = Corner::max}) == "max9665,undefined=ones");
  CHECK(spec({{ChipConfig{}}, {}, Undefined::ones}) == "max9674,undefined=ones");
  CHECK_THAT(refusal(text, {{ChipConfig{}, ChipConfig{}}}), has("both answer to 0x74"));
}

TEST_CASE("Lines for a running bench go by its chips") {
  const std::vector chips{parse_chip_spec("max9660"), parse_chip_spec("max9674,a0=1")};
  const auto parse = [&](const std::vector<std::string>& lines, ChipLines chip_lines) {
    return parse_lines(lines, "do", chips, chip_lines);
  };
  const Scenario kept = parse({"chip max9674", "expect out gma1 0"}, ChipLines::must_match);
  CHECK(kept.chips == chips);
  CHECK(std::get<step::Expect>(kept.lines.at(0).step).chip == 1);
  CHECK_THROWS_WITH(parse({"show", "chip max9665"}, ChipLines::must_match),
                    has("do:2: a running bench keeps its chips"));
  CHECK(parse({"show"}, ChipLines::replace).chips == chips);
  CHECK(parse({"chip max9665", "expect out gma0 0"}, ChipLines::replace).chips ==
        std::vector{parse_chip_spec("max9665")});
}

TEST_CASE("A mangled scenario is refused with a place, or prints and parses back unchanged") {
  std::mt19937 random(1);
  const std::vector<std::string_view> lines = split(every_line, "\n");
  const std::vector<std::string_view> words = split(every_line, " \n");
  int accepted = 0;
  for (int i = 0; i < 5'000; ++i) {
    std::string line{lines[random() % lines.size()]};
    const std::size_t at = random() % line.size();
    switch (random() % 4) {
      case 0:
        line.erase(at, 1 + random() % 3);
        break;
      case 1:
        line[at] = static_cast<char>(random());
        break;
      case 2:
        line.insert(at, 1, "0179 x.,=+-p@#\\"[random() % 15]);
        break;
      default:
        line.replace(at, random() % 9, words[random() % words.size()]);
    }
    CAPTURE(line);
    const std::string text = "chip max9674 a0=1\nchip max9660\n" + line;
    if (const std::string message = refusal(text); message != "no error") {
      REQUIRE(message.starts_with("a.i2c:"));
      continue;
    }
    const std::string printed = format_scenario(parse_scenario(text, "a.i2c"));
    REQUIRE(format_scenario(parse_scenario(printed, "printed")) == printed);
    ++accepted;
  }
  CHECK(accepted > 200);
}

}  // namespace gammatwin::test
