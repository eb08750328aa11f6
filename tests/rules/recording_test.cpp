#include <random>

#include "tests/rules/judging.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

constexpr std::size_t vcom_of_max9674 = 16;

}  // namespace

TEST_CASE("A recorded chip's answers are held to the datasheet, and open points are evidence") {
  struct Case {
    const char* chip;
    const char* traffic;
    const char* draws;
  };
  for (const Case& it : std::initializer_list<Case>{
           // Contents, the pointer and undefined bits are not known beforehand.
           {"max9674", "S e9+ 12+ 34- P S e8+ 00+ S e9+ fd+ 23- P S e8+ 00+ S e9+ 01+ 23- P", ""},
           {"max9674", "S e8+ 00+ S e9+ 01- P S e8+ 00+ S e9+ 02- P", "unexpected-answer"},
           {"max9665", "S 9e+ 08+ 01+ 23+ S 9e+ 08+ S 9f+ 01+ 24- P", "unexpected-answer"},
           {"max9665", "S 9e+ 12+ S 9f+ 01+ 23+ fe- P", "unexpected-answer"},
           {"max9660", "S 9e+ 41+ P S 9f+ 40- P S 9f+ 41- P", ""},
           {"max9660", "S 9e+ 41+ P S 9f+ 42- P", "unexpected-answer"},
           {"max9674", "S e8+ 00+ 43+ 00+ P 31ms S e8+ 40+ S e9+ 03+ 01- P", "unexpected-answer"},
           // An unknown window may clamp, and a known one must.
           {"max9674", "S e8+ 12+ 83+ 00+ P S e8+ 12+ S e9+ 03+ 00- P", ""},
           {"max9674", "S e8+ 12+ 83+ 00+ P S e8+ 12+ S e9+ 02+ 1a- P", "vcom-clamped"},
           {"max9665", "S 9e+ 02+ 00+ 00+ 02+ 00+ 03+ 00+ S 9e+ 06+ S 9f+ 03+ 00- P",
            "open-point:window-change unexpected-answer vcom-clamped"},
           // A burn may end early, but not late, and a recording may begin in one.
           {"max9665", "S 9e+ 00+ 01+ 23+ P 1ms S 9e- P 1ms S 9e+ P", ""},
           {"max9665", "S 9e+ 00+ 01+ 23+ P 33ms S 9e- P S 9e+ P", "unexpected-answer"},
           {"max9665,corner=typ", "S 9e+ 00+ 01+ 23+ P 31ms S 9e- P S 9e+ P", ""},
           {"max9660", "S 9e+ 20+ P 100ms S 9e+ 22+ P", ""},
           {"max9674", "S e8- P 100ms S e8+ P", ""},
           {"max9674", "S e8+ P S e8- P S e8+ P", "unexpected-answer"},
           {"max9674", "S e8+ 00+ 43+ 00+ 01+ P", "unexpected-answer"},
           {"max9665", "S 9e+ 00+ 01+ 24+ P", "unexpected-answer"},
           {"max9674", "S e8- P S e8- P", "no-traffic"},
           {"max9674", "S e8+ 00+ S e9+ 01+", ""},
           {"max9660", "S 9f+ 80- P 1s S 9e+ 20- P", "endurance"},
           {"max9674", "S e8+ 00+ 43+ 00+ 01- P 31ms S e8+ P", "lost-write"},
           // Chips that take the other side of an open point.
           {"max9674", "S e8+ 00+ 43+ 00+ P 400ms S e8- P 100ms S e8+ P", "evidence:burn-time"},
           {"max9674", "S e8+ 00+ 43+ 00+ P 501ms S e8- P S e8+ P", "unexpected-answer"},
           {"max9674",
            "S e8+ 00+ 83+ 00+ P S e8+ 00+ 02+ 00+ S e8+ 00+ S e9+ 03+ 00- P S e8+ 01+ 82+ 00+ P",
            "evidence:read-bank open-point:read-bank"},
           {"max9674",
            "S e8+ 40+ S e9+ 01+ 00- P S e8+ 00+ 82+ 00+ P S e8+ 01+ 42+ 00+ P 1s "
            "S e8+ 40+ S e9+ 02+ 00- P",
            "evidence:burn-scope open-point:burn-scope"},
           {"max9674",
            "S e8+ 00+ 81+ 00+ 82+ 00+ S e8+ 01+ S e8+ 80+ P S e8+ 01+ S e9+ 03+ 00- P "
            "S e8+ 01+ S e8+ 80+ S e9+ 01+ 00- P",
            "evidence:pointer-after-acquire open-point:pointer-after-acquire"},
           {"max9674", "S e8+ 10+ 00- P S e8+ 00+ 83+ 00+ P", "evidence:reserved-register"},
           {"max9660", "S 9f+ 80- P S 9e+ 20+ P 1s S 9f+ 20- P",
            "evidence:motp-sets-dac open-point:motp-sets-dac"},
           {"max9660", "S 9e+ 20+ P S 9e+ 21- P 1s S 9e+ 21+ P", "evidence:dac-while-motp-refused"},
           {"max9660", "S 9e+ 21+ 23+ P S 9f+ 20- P",
            "evidence:extra-bytes open-point:extra-bytes"},
           {"max9665", "S 9e+ 00+ 01+ 22- P S 9e+ 00+ 01+ 32+ P", "evidence:mov-to-self"},
           {"max9665", "S 9e+ 00+ 02- P S 9e+ 00+ 01+ 32+ P", "evidence:unknown-operation"},
           {"max9665", "S 9e+ 14+ 02- P S 9e+ 08+ 01+ 32+ P", "evidence:write-past-end"},
           {"max9665", "S 9e+ 08+ 03+ 00+ S 9e+ 08+ 02+ S 9e+ 09+ 00+ S 9e+ 08+ S 9f+ 02+ 00- P",
            "evidence:split-word half-word open-point:split-word"},
           {"max9665", "S 9e+ 02+ 00+ 00+ 03+ ff+ 02+ 00+ S 9e+ 04+ 01+ 00+ S 9f+ 01+ 00- P",
            "evidence:window-change open-point:window-change"},
       }) {
    CAPTURE(it.chip, it.traffic);
    CHECK(Heard(it.chip, it.traffic).rules() == it.draws);
  }
}

TEST_CASE("What a recording reads is known from then on, and for its start if nothing wrote it") {
  const Heard heard("max9674", "S e8+ 12+ S e9+ 01+ 23- P S e8+ 12+ 41+ f0+ P");
  constexpr std::uint32_t all = (1U << 19) - 1;
  constexpr std::uint32_t all_but_vcom = all & ~(1U << vcom_of_max9674);
  CHECK(heard.before.unknown.registers == all_but_vcom);
  CHECK(heard.before.unknown.mtp == all);
  CHECK(heard.before.state.registers[vcom_of_max9674] == Code{0x123});
  CHECK(heard.after.unknown.mtp == all_but_vcom);
  CHECK(heard.after.unknown.burns == all);
  CHECK(heard.after.state.mtp[vcom_of_max9674] == MtpWord{Code{0x1f0}, 1});
  CHECK(heard.transcript == "read VCOM = 0x123, 4.547 V\nVCOM = 0x1f0, 7.750 V, burn\n");
  CHECK_THAT(heard.note, has("7 answers compared with the model, and 0 differed; 2 could not"));
}

TEST_CASE("A burn is redundant in a recording only if MTP has been seen") {
  const std::string burn = "S e8+ 12+ 41+ 93+ P";
  CHECK(Heard("max9674", "S e8+ 12+ S e9+ 01+ 93- P " + burn).rules().empty());
  CHECK(Heard("max9674", "S e8+ 52+ S e9+ 01+ 93- P " + burn).rules() == "redundant-burn");
  CHECK(Heard("max9674", burn, factory_mtp(Part::max9674)).rules() == "redundant-burn");
}

TEST_CASE("A MAX9660 that is full a slot early is evidence about its slots") {
  Mtp mtp = factory_mtp(Part::max9660);
  mtp[0].burns = 29;
  CHECK(Heard("max9660", "S 9e+ 20- P", mtp).rules() == "endurance evidence:slot-count");
}

TEST_CASE("Any traffic at all leaves a bounded number of findings") {
  std::mt19937 random(7);
  for (const char* chip : {"max9660", "max9665", "max9667", "max9672", "max9674"}) {
    std::string traffic;
    for (int i = 0; i < 20'000; ++i) {
      const std::array words{"S 9e+", "S 9f+", "S e8+", "S e9+", "S 9e-", "S e8-", "P",   "20ms",
                             "00+",   "00+",   "01+",   "01+",   "06+",   "12+",   "19+", "23+",
                             "41+",   "80+",   "ff+",   "01-",   "22-",   "S"};
      (traffic += words[random() % words.size()]) += ' ';
    }
    const Heard heard(chip, traffic);
    CHECK(heard.findings.size() > 5);
    CHECK(heard.findings.size() < 40);
    for (const Finding& finding : heard.findings) CHECK_FALSE(finding.source.ends_with(' '));
  }
}

}  // namespace gammatwin::test
