#include "cpp/text/chip_spec.hpp"
#include "cpp/text/suggest.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {

TEST_CASE("A slip of the keys gets a suggestion, and an unrelated word gets none") {
  const std::vector<std::string> names{"--engine", "--json", "--junit", "--undefined", "-h"};
  CHECK(did_you_mean("--egnine", names) == "; did you mean '--engine'?");
  CHECK(did_you_mean("-JSON", names) == "; did you mean '--json'?");
  CHECK(did_you_mean("--undef", names) == "; did you mean '--undefined'?");
  CHECK(did_you_mean("--colour", names).empty());
  CHECK(did_you_mean("-x", names).empty());
  CHECK(suggest_or_list("slow", {"max", "typ"}) == "; use max or typ");
}

TEST_CASE("Quoted input can neither flood nor steer a terminal") {
  CHECK(in_quotes("a\x1b[2J") == "'a\\x1b[2J'");
  CHECK(in_quotes(std::string(39, 'a') + "µµµ") == "'" + std::string(39, 'a') + "µ...'");
}

TEST_CASE("A chip may be named as it is ordered") {
  for (const auto& [typed, meant] :
       {std::pair{"MAX9674ETI+T", "max9674"},
        {"MAX9660ATA+", "max9660"},
        {"9665", "max9665"},
        {"max9672,a0=1", "max9672,a0=1"},
        {"Max9673  A0 = 1, Corner=TYP", "max9673,a0=1,corner=typ"},
        {"max9674@0x75", "max9674,a0=1"},
        {"max9667 a0=0 undefined=ones", "max9667,undefined=ones"},
        {"max9660,r1=20 kΩ,r2 = 30000,rset=6,8k", "max9660,r1=20k,r2=30k,rset=6.8k"}}) {
    CHECK(format_chip_spec(parse_chip_spec(typed)) == meant);
  }
  CHECK(chip_label(parse_chip_spec("max9674,a0=1")) == "max9674@0x75");
  CHECK(parse_chip_spec("max9660,r2=1k").divider == Divider{35'000, 1'000, 7'000});
  CHECK(parse_chip_spec("max9660", {.corner = Corner::typ}).corner == Corner::typ);
}

TEST_CASE("A bad chip spec is refused with its fix") {
  for (const auto& [typed, message] : {std::pair{"max9647", "did you mean 'max9667' or 'max9674'?"},
                                       {"mxa9674eti+", "did you mean 'max9674'?"},
                                       {"max96740", "unknown chip"},
                                       {"", "use max9660, max9665"},
                                       {"max9674,ao=1", "did you mean 'a0'?"},
                                       {"max9674,a0=2", "use 0 or 1"},
                                       {"max9674,a0=0,a0=1", "given twice"},
                                       {"max9665,a0=1", "no A0 pin"},
                                       {"max9674,r1=1k", "only the max9660"},
                                       {"max9660,rset=0", "out of range"},
                                       {"max9660,rset=7,000", "ambiguous"},
                                       {"max9674@0xe8", "0x74 or 0x75"},
                                       {"max9674,max9660", "its own line or --chip"}}) {
    CAPTURE(typed);
    CHECK_THROWS_WITH(parse_chip_spec(typed), has(message));
  }
}

}  // namespace gammatwin::test
