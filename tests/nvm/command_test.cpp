#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {

TEST_CASE("nvm show prints each word with its factory code and its burns") {
  const Outcome shown =
      Sandbox().run(R"(gammatwin nvm show "$SOURCE/tests/nvm/version1.json" | tr -s ' ')");
  CHECK_THAT(shown.out, has("max9660@0x4f") && has("vcom 0x055 0x040 29 of 30\n"));
  CHECK_THAT(shown.out, has("max9672@0x75") && has("vcom 0x1f0 0x193 301 of 300\n"));
}

TEST_CASE("nvm show refuses a file that is missing or foreign, and creates none") {
  const Sandbox box;
  const Outcome missing = box.run("gammatwin nvm show panel.json");
  CHECK(missing.status == 2);
  CHECK_THAT(missing.err, has("panel.json"));
  CHECK(box.run("ls -A").out.empty());
  CHECK_THAT(box.run("echo {} >f; gammatwin nvm show f").err, has("f: is not an NVM file"));
}

TEST_CASE("Each engine starts from what the last run stored, even in a burn that it left running") {
  const Sandbox box;
  const Outcome outcome = box.run(R"sh(
    set -e
    burns=0
    for engine in model rtl both; do
      printf '%s\n' "expect burns vcom $burns" "expect out vcom $((0x193 + burns))" \
        "w3@0x74 0x12 0x41 $((0x94 + burns)) => ack" |
        gammatwin sim --chip max9674 --engine $engine --nvm panel.json -
      burns=$((burns + 1))
    done)sh");
  CHECK(outcome.status == 0);
  CHECK_THAT(box.read("panel.json"), has(R"("vcom": {"code": "0x196", "burns": 3})"));
}

TEST_CASE("A run that cannot save ends with status 2 and the file as it was") {
  const Sandbox box;
  box.run("echo show | gammatwin sim --chip max9674 --nvm panel.json -");
  const std::string before = box.read("panel.json");
  const Outcome outcome = box.run(R"(
    echo 'w3@0x74 0x12 0x41 0xf0' |
      prlimit --fsize=500 gammatwin sim --chip max9674 --quiet --nvm panel.json -)");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has("panel.json: cannot save it"));
  CHECK(box.read("panel.json") == before);
  CHECK(box.run("ls -A").out == "panel.json\n");
}

}  // namespace gammatwin::test
