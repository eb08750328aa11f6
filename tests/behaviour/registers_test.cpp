#include <algorithm>
#include <map>

#include "tests/behaviour/script.hpp"
#include "tests/behaviour/sheets.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

/// A different code for each register. Rounds 0 and 1 are each other's complement.
std::vector<int> pattern(const Sheet& sheet, int round) {
  std::vector<int> codes;
  for (const Register& word : sheet.registers()) {
    codes.push_back(((word.address * 0x0b7 + round / 2 * 0x135) ^ (round % 2 * 0x3ff)) & 0x3ff);
  }
  return codes;
}

void expect_codes(Script& script, const Sheet& sheet, const std::vector<int>& codes) {
  const std::vector<Register> words = sheet.registers();
  for (std::size_t i = 0; i < words.size(); ++i) {
    script.add("{}", sheet.read(words[i], codes[i]));
    if (words[i].has_output()) script.add("expect out {} {}", words[i].name, codes[i]);
  }
}

/// The limits come last, so that VCOM takes any code.
void write_codes(Script& script, const Sheet& sheet, const std::vector<int>& codes) {
  const std::vector<Register> words = sheet.registers();
  script.add("{}\n{}", sheet.write(sheet.find("vcommin"), 0),
             sheet.write(sheet.find("vcommax"), 0x3ff));
  for (const bool output : {true, false}) {
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i].has_output() == output) script.add("{}", sheet.write(words[i], codes[i]));
    }
  }
}

}  // namespace

TEST_CASE("Every bit of every word is written, burned and loaded", "[M65-2][M65-5][M72-1][PWR-1]") {
  for (const Sheet& sheet : sheets) {
    Script script(sheet.chip);
    for (int round = 0; round < 4; ++round) {
      const std::vector<int> codes = pattern(sheet, round);
      script.add("{}\nwait 500ms", sheet.burn_all(codes));
      expect_codes(script, sheet, codes);
      write_codes(script, sheet, pattern(sheet, round ^ 1));
      expect_codes(script, sheet, pattern(sheet, round ^ 1));
      script.add("{}", round < 2 ? sheet.load_all() : "power cycle");
      expect_codes(script, sheet, codes);
      for (const Register& word : sheet.registers()) {
        script.add("expect burns {} {}", word.name, round + 1);
      }
    }
    script.check();
  }
}

TEST_CASE("Each word is burned and loaded by itself", "[M72-3][M72-6]") {
  for (const Sheet& sheet : sheets) {
    if (sheet.single_wire) continue;
    Script script(sheet.chip);
    std::vector<int> codes = pattern(sheet, 0);
    const std::vector<int> stored = pattern(sheet, 1);
    const std::vector<Register> words = sheet.registers();
    script.add("w5@0x74 0x18 0x00 0x00 0x03 0xff");
    for (std::size_t i = 0; i < words.size(); ++i) {
      script.add("w3@0x74 {} {} {} => ack\nwait 31ms", words[i].address, 0x40 | stored[i] >> 8,
                 stored[i] & 0xff);
      for (std::size_t j = 0; j < words.size(); ++j) {
        script.add("expect burns {} {:d}", words[j].name, j <= i);
      }
    }
    write_codes(script, sheet, codes);
    for (std::size_t i = 0; i < words.size(); ++i) {
      script.add("w1@0x74 {} => ack", 0x40 | words[i].address);
      codes[i] = stored[i];
      for (std::size_t j = 0; j < words.size(); ++j) {
        script.add("expect {} {} {}", words[j].has_output() ? "out" : "reg", words[j].name,
                   codes[j]);
      }
    }
    script.check();
  }
}

TEST_CASE("No other address reaches a register", "[M65-1][M72-4][M72-7]") {
  for (const Sheet& sheet : sheets) {
    Script script(sheet.chip);
    write_codes(script, sheet, pattern(sheet, 0));
    const std::vector<Register> words = sheet.registers();
    const int past_the_end = sheet.single_wire ? words.back().address + 2 : 0x1f;
    for (int address = sheet.single_wire ? past_the_end : 0;
         address < (sheet.single_wire ? 0x100 : 0x40); ++address) {
      if (std::ranges::count(words, address, &Register::address) != 0) continue;
      if (!sheet.single_wire) script.add("w1@0x74 {} => ack", 0x40 | address);
      script.add("w3{0} {1} 0x01 0x67 w1 {1} r2 => {2}=", sheet.at(), address,
                 address < past_the_end ? 0x00 : 0xff);
    }
    expect_codes(script, sheet, pattern(sheet, 0));
    script.check();
  }
}

TEST_CASE("The MAX9660 takes all 128 codes", "[M60-1][M60-4]") {
  Script script("max9660");
  for (int code = 0; code < 128; ++code) {
    script.add("w1@0x4f {} r1 => {}\nexpect out vcom {}", code << 1 | 1, code << 1, code);
  }
  for (const int code : {0x7f, 0x00, 0x55, 0x33, 0x0f, 0x7f}) {
    script.add("w1@0x4f {} => ack\nwait 500ms\npower cycle\nexpect out vcom {}", code << 1, code);
  }
  script.check();
}

TEST_CASE("MOV takes 16 of the 256 operands, and half of those do nothing", "[M65-5]") {
  constexpr std::array idle{0x00, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77};
  constexpr std::array active{0x01, 0x23, 0x45, 0x67, 0x10, 0x32, 0x54, 0x76};
  const Sheet& sheet = sheets[2];
  Script script(sheet.chip);
  write_codes(script, sheet, pattern(sheet, 0));
  for (int operand = 0; operand < 256; ++operand) {
    if (std::ranges::count(active, operand) != 0) continue;
    script.add("w3@0x4f 0x00 0x01 {} => {}", operand,
               std::ranges::count(idle, operand) != 0 ? "ack" : "nack 3");
  }
  expect_codes(script, sheet, pattern(sheet, 0));
  script.check();
}

TEST_CASE("The other 255 operations do nothing", "[M65-4]") {
  Script script("max9667");
  for (int operation = 0; operation < 256; ++operation) {
    if (operation != 0x01) script.add("w3@0x4f 0 {0} 0x67 w3 0 {0} 0x25 => ack", operation);
  }
  script.check();
}

TEST_CASE("The window compares every bit", "[WIN-1]") {
  for (const Sheet& sheet : largest_sheets) {
    Script script(sheet.chip);
    const Register vcom = sheet.find("vcom");
    for (const int limit : {0x155, 0x2aa, 0x1ff, 0x200, 0x0f0, 0x30f}) {
      for (const auto& [low, high] : {std::pair{limit, 0x3ff}, std::pair{0, limit}}) {
        script.add("{}\n{}", sheet.write(sheet.find("vcommin"), low),
                   sheet.write(sheet.find("vcommax"), high));
        for (int bit = 1; bit <= 0x200; bit *= 2) {
          // The codes that first differ from the limit in this bit, with the rest alike and unlike.
          for (const int code : {limit ^ bit, limit ^ (2 * bit - 1)}) {
            script.add("{}\nexpect out vcom {}", sheet.write(vcom, code),
                       std::clamp(code, low, high));
          }
        }
      }
    }
    script.check();
  }
}

TEST_CASE("A CTL step carries through every bit", "[CTL-3]") {
  const Sheet& sheet = sheets[2];
  Script script(sheet.chip);
  script.add("ce 1\nwait 1ms\nctl high 250us");
  for (int bit = 1; bit <= 0x200; bit *= 2) {
    for (const int code : {bit, 0x400 - bit}) {
      script.add("{}\nctl low 250us\nexpect out vcom {}\nctl high 250us\nexpect out vcom {}",
                 sheet.write(sheet.find("vcom"), code), code - 1, code);
    }
  }
  script.check();
}

TEST_CASE("Each output goes off when it should", "[PWR-3][PWR-7]") {
  const std::map<std::string, std::vector<std::string>> on_when_hot{
      {"max9665", {"vcom", "gma2", "gma3"}},
      {"max9666", {"vcom", "gma3", "gma4"}},
      {"max9667", {"vcom", "gma4", "gma5"}},
      {"max9672", {"vcom"}},
      {"max9673", {"vcom"}},
      {"max9674", {"vcom"}}};
  for (const Sheet& sheet : sheets) {
    Script script(sheet.chip);
    write_codes(script, sheet, std::vector(sheet.registers().size(), 0x100));
    for (const Register& word : sheet.registers()) {
      if (!word.has_output()) continue;
      const bool stays_on = std::ranges::count(on_when_hot.at(sheet.chip), word.name) != 0;
      script.add("temp 165C\nexpect out {} {}", word.name, stays_on ? "4V" : "off");
      script.add("avdd 7.999V\nexpect out {0} off\ntemp 150C\nexpect out {0} off", word.name);
      script.add("avdd 16V\nexpect out {} 4V", word.name);
    }
    script.check();
  }
}

}  // namespace gammatwin::test
