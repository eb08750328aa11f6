#include <bit>
#include <random>

#include "cpp/text/error.hpp"
#include "sim/bench/nvm/nvm.hpp"
#include "tests/nvm/sample.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(std::string_view ascii, std::endian order) {
  std::string wide = order == std::endian::big ? "\xfe\xff" : "\xff\xfe";
  for (const char c : ascii)
    wide += order == std::endian::big ? std::string{0, c} : std::string{c, 0};
  return wide;
}

StoredChip random_chip(std::mt19937& random) {
  const PartInfo& part = all_parts()[random() % all_parts().size()];
  StoredChip chip{{.part = part.part, .a0 = part.family == Family::max9672 && random() % 2 == 0}};
  for (std::size_t word = 0; word < part.words.size(); ++word) {
    chip.mtp[word].code.value = static_cast<std::uint16_t>(random() % (part.full_scale.value + 1));
    chip.mtp[word].burns =
        static_cast<std::uint16_t>(random() % (part.part == Part::max9660 ? 31 : 65'536));
  }
  return chip;
}

}  // namespace

TEST_CASE("A version 1 file opens with its values") {
  const Nvm nvm = parse_nvm(version1_sample(), "panel.json");
  REQUIRE(nvm.chips.size() == 2);
  CHECK(nvm.chips[0].config == ChipConfig{.part = Part::max9660});
  CHECK(nvm.chips[0].mtp[0] == MtpWord{Code{0x55}, 29});
  CHECK(nvm.chips[1].config == ChipConfig{.part = Part::max9672, .a0 = true});
  CHECK(nvm.chips[1].mtp[0] == MtpWord{Code{0x3ff}, 65'535});
  CHECK(nvm.chips[1].mtp[12] == MtpWord{Code{0x1f0}, 301});
  CHECK(nvm.chips[1].mtp[14] == MtpWord{Code{0x21a}, 0});
  CHECK(format_nvm(nvm.chips) == version1_sample());
}

TEST_CASE("A file means the same after an editor or a script has saved it") {
  const std::string sample = version1_sample();
  for (const std::string& variant :
       {"\xef\xbb\xbf" + sample, utf16(sample, std::endian::little),
        utf16(sample, std::endian::big), replaced(sample, "\n", "\r\n"), replaced(sample, "\n", ""),
        replaced(sample, "  ", "\t"), replaced(sample, "\"0x1f0\"", "496"),
        replaced(sample, "0x1f0", "0X1F0"), replaced(sample, "\"0x75\"", "117"),
        replaced(sample, "max96", "MAX96"), replaced(sample, "301", "301.0")}) {
    CAPTURE(variant);
    CHECK(format_nvm(parse_nvm(variant, "panel.json").chips) == sample);
  }
}

TEST_CASE("A damaged file is refused with the place and the cause") {
  struct Damage {
    const char *from, *to, *message;
  };
  for (const Damage& damage : std::initializer_list<Damage>{
           {"\"version\": 1", "\"version\": 2, \"new\": 0", "has version 2, and this gammatwin"},
           {"\"version\": 1,", "", "lacks \"version\""},
           {"gammatwin-nvm", "gammatwin-report", "is not an NVM file"},
           {"29}", "29", "is damaged, or not an NVM file: parse error at line 12"},
           {"0x055", "0x080",
            "chips[0].words.vcom.code is \"0x080\", but should be a whole number"},
           {"0x3ff", "0x400", "from 0 to 1023"},
           {"29}", "31}", "vcom.burns is 31, but should be a whole number from 0 to 30"},
           {"65535", "65536", "from 0 to 65535"},
           {"301", "-1", "burns is -1"},
           {"301", "1.5", "burns is 1.5"},
           {"301", "1e999", "is damaged"},
           {"301", "null", "burns is null"},
           {"\"gma2\"", "\"gma1\"", "has \"gma1\" twice"},
           {"\"gma2\"", "\"gma13\"", "chips[1].words has an unknown member \"gma13\""},
           {"max9672", "max9673", "chips[1].words lacks \"gma13\""},
           {"max9672", "max9671", "no known part"},
           {"0x75", "0x4f", "which a max9672 cannot have"}}) {
    CAPTURE(damage.to);
    CHECK_THROWS_WITH(parse_nvm(replaced(version1_sample(), damage.from, damage.to), "panel.json"),
                      has("panel.json: ") && has(damage.message));
  }
  const std::vector<StoredChip> clash{{{Part::max9660}}, {{Part::max9665}}};
  CHECK_THROWS_WITH(parse_nvm(format_nvm(clash), "f"), has("the address of an earlier chip"));
  CHECK_THROWS_WITH(parse_nvm(format_nvm({}), "f"),
                    has("chips should be a list that is not empty"));
  CHECK_THROWS_WITH(parse_nvm("", "f"), has("is empty"));
  CHECK_THROWS_WITH(parse_nvm("[1]", "f"), has("is not an NVM file"));
  CHECK_THROWS_WITH(parse_nvm(std::string(100'000, '['), "f"), has("nested too deeply"));
  CHECK_THROWS_AS(parse_nvm(version1_sample() + '\0' + "more", "f"), InputError);
}

TEST_CASE("A file that is cut short anywhere is refused") {
  const std::string sample = version1_sample();
  for (std::size_t size = 0; size + 1 < sample.size(); ++size) {
    CHECK_THROWS_AS(parse_nvm(sample.substr(0, size), "f"), InputError);
  }
}

TEST_CASE(
    "Any chip comes back as it was saved, and a random edit is refused or saves as it reads") {
  std::mt19937 random(1);
  int accepted = 0;
  for (int round = 0; round < 2'000; ++round) {
    const std::vector chips{random_chip(random)};
    std::string text = format_nvm(chips);
    REQUIRE(parse_nvm(text, "f").chips == chips);

    text[random() % text.size()] =
        static_cast<char>(round % 2 == 0 ? random() : '0' + random() % 10);
    std::vector<StoredChip> edited;
    try {
      edited = parse_nvm(text, "f").chips;
    } catch (const InputError&) {
      continue;
    }
    ++accepted;
    REQUIRE(parse_nvm(format_nvm(edited), "f").chips == edited);
  }
  CHECK(accepted > 20);
  CHECK(accepted < 500);
}

}  // namespace gammatwin::test
