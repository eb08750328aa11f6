#include "cpp/goal/goal_file.hpp"

#include <fmt/format.h>

#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/strings.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

/// "gma1=960 vcom=7750mV", or the error.
std::string read_sheet(const std::string& sheet, const std::string& chips = "max9674") {
  try {
    const GoalTable table = parse_goal_table(sheet, "f");
    std::vector<ChipConfig> configs;
    for (const std::string_view spec : split(chips, " ")) configs.push_back(parse_chip_spec(spec));
    assign_goal({table}, configs);
    std::vector<std::string> rows;
    const auto add = [&](const std::string& name, const GoalValue& value) {
      const Code* const code = std::get_if<Code>(&value);
      rows.push_back(code != nullptr ? fmt::format("{}={}", name, code->value)
                                     : fmt::format("{}={}mV", name,
                                                   std::get<Voltage>(value).microvolts / 1000));
    };
    if (table.avdd) add("avdd", *table.avdd);
    if (table.ref) add("ref", *table.ref);
    for (const GoalTable::Row& row : table.rows) add(row.word, row.value);
    return joined(rows, " ");
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string as_utf16(const std::string& ascii) {
  std::string bytes = "\xff\xfe";
  for (const char letter : ascii) (bytes += letter) += '\0';
  return bytes;
}

}  // namespace

TEST_CASE("A goal of codes is read however a spreadsheet saved it") {
  const std::string sheet = GENERATE(
      as<std::string>{}, "gma1,0x3c0\nvcom,496", "GMA1;960\r\nVCOM;0x1F0\r\n\r\n",
      "gma1,960\rvcom,496\r", "\xef\xbb\xbfgma1,960\nvcom,496\n",
      as_utf16("Register\tCode\r\nGMA1\t960\r\nVCOM\t496\r\n"),
      "\"Gamma 01\",\"3C0h\",,\n\"Vcom\",\"$1f0\",,\n,,,\n", "sep=;\nOUT1;960\nVCOM;496\n",
      "Channel,Hex\nVGMA1,3C0\nVCOM,1F0", "gma1 3C0\nvcom 1F0", "gma1 = 960 # top\n# a\nvcom = 496",
      "Panel 7, rev. 2\n\nNo,Name,Address,Code,Voltage\n1,GMA1,0x00,960,15.0\n2,VCOM,0x12,496,7.75",
      "Name,Code,Remark\ngma1,960,\"two\nlines, here\"\nvcom,496,M\xe4rz\n* at 25 C\n",
      "gma1,9.6E+02\nvcom,0b111110000", "Code,Channel\n960,gma1\n496,vcom",
      "Name,Register,Value\ngma1,0x00,0x3c0\nvcom,0x12,496",
      "Name,Code,Level,Unit\ngma1,960,15,V\nvcom,496,7.75,V",
      "| Name | Code |\n| gma1 | 960 |\n| vcom | 496 |");
  CAPTURE(sheet);
  CHECK(read_sheet(sheet) == "gma1=960 vcom=496");
}

TEST_CASE("A goal of voltages is read with either decimal mark and either unit") {
  const std::string sheet = GENERATE(
      as<std::string>{}, "gma1,15 V\nvcom,7.75V", "GMA1;15,0 V\nVCOM;7,75 V",
      "gma1,\"15,00\"\nvcom,\"7,75\"", "gma1\t15\nvcom\t7.75", "gma1 15 V\nvcom 7750 mV",
      "Output;U [mV]\ngma1;15000\nvcom;7750", "gma1;15\u00a0V\nvcom;7,750\u202fV",
      "Channel,Gray level,Voltage\ngma1,255,15.0\nvcom,,7.75",
      "Name,Ball,Voltage\ngma1,12,15\nvcom,3,7.75", "Symbol,Value,Unit\ngma1,15,V\nvcom,7750,mV",
      "gma1;15;V\nvcom;7750;mV", "Unit,Typ,Name\nV,15,gma1\nmV,7750,vcom",
      "Name,Min,Typ,Max,Unit\ngma1,14900,15000,15100,mV\nvcom,7700,7750,7800,",
      "Name,Min,Typ,Max\n,(mV),(mV),(mV)\ngma1,14900,15000,15100\nvcom,7700,7750,7800",
      "Name,Min,Typ,Max,Unit\n,-,-,-,\ngma1,14.9,15,15.1,V\nvcom,7700,7750,7800,mV",
      "Pin,Name,Voltage\n-,-,[mV]\n1,gma1,15000\nPin,Name,Voltage\n-,-,[mV]\n2,vcom,7750",
      "Output,Min,Typ (V),Max\ngma1,14.9,15,15.1\nvcom,7.7,7.75,7.8");
  CAPTURE(sheet);
  CHECK(read_sheet(sheet) == "gma1=15000mV vcom=7750mV");
}

TEST_CASE("A goal may name registers by address, choose among chips and state its supplies") {
  CHECK(read_sheet("0x12,0x1f0") == "0x12=496");
  CHECK(read_sheet("vcom@0x75,1\nvcom@0x4f,2", "max9660 max9674,a0=1") == "vcom=1 vcom=2");
  CHECK(read_sheet("AVDD 17500 mV\ngma1 960") == "avdd=17500mV gma1=960");
  CHECK(read_sheet("AVDD = 17.5 V\nName,Code\ngma1,960\nVREF (V),17") ==
        "avdd=17500mV ref=17000mV gma1=960");
}

TEST_CASE("A goal that is wrong or could be read in two ways is refused at its line") {
  CHECK_THAT(read_sheet(""), has("f: no row has a register and its value"));
  CHECK_THAT(read_sheet(std::string("PK\3\4\0\0\0\1\2\0", 10)), has("save the sheet as CSV"));
  CHECK_THAT(read_sheet(std::string(2001, '\n')), has("at most 2000 lines"));
  CHECK_THAT(read_sheet("gma1,1\nvcom,7,75 V"), has("f:2: '7,75 V' may be one number"));
  CHECK_THAT(read_sheet("gma1,1\nvcon,2"), has("f:2: 'vcon' is no register"));
  CHECK_THAT(read_sheet("vcon,2\ngma1,1"), has("f:1: 'vcon' is no register"));
  CHECK_THAT(read_sheet("gma1,1\ngma2,"), has("f:2: 'gma2' has no code or voltage"));
  CHECK_THAT(read_sheet("gma1,1\ngma2,#REF!"), has("f:2: 'gma2' has no code or voltage"));
  CHECK_THAT(read_sheet("Name,Grey level\ngma1,255"), has("f:2: 'gma1' has no code or voltage"));
  CHECK_THAT(read_sheet("gma1,960,961"), has("f:1: either '960' or '961'"));
  CHECK_THAT(read_sheet("gma1,960\ngma2,7.5"), has("f:2: '7.5' stands among codes"));
  CHECK_THAT(read_sheet("gma1,-1"), has("f:1: '-1' is no code"));
  CHECK_THAT(read_sheet("vcom,7750 V"), has("f:1: "));
  CHECK_THAT(read_sheet("vcom;7.750 mV"), has("thousands or decimals"));
  CHECK_THAT(read_sheet("gma1,1024"), has("f:1: a max9674 has no code 1024"));
  CHECK_THAT(read_sheet("vcom,128", "max9660"), has("its codes end at 127"));
  CHECK_THAT(read_sheet("gma0,1"), has("the channels are gma1 to gma16"));
  CHECK_THAT(read_sheet("gma1,1\ngma1,2"), has("f:2: 'gma1' has another value"));
  CHECK_THAT(read_sheet("vcom,1", "max9660 max9674"), has("vcom@0x4f or vcom@0x74"));
  CHECK_THAT(read_sheet("vcom@0x75,1"), has("no chip is at 0x75"));
  CHECK_THAT(read_sheet("gma1,1\nAVDD,17,5"), has("f:2: 'AVDD' needs one voltage"));
}

}  // namespace gammatwin::test
