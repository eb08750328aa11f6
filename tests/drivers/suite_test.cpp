// What a test suite needs: fresh chips, and a verdict on each test.

#include "tests/drivers/harness.hpp"

namespace gammatwin::test {
namespace {

/// Runs a script in which `verdict` prints the status of `do --verdict` and its findings' rules.
Outcome suite(const std::string& script, const std::string& options = "") {
  const Sandbox box;
  box.write("suite.sh", R"(
    verdict() { gammatwin do --verdict "$@" > verdict; echo $? $(grep -o '^[a-z]*\[.*\]' verdict); }
    half_word() { i2cset -y 1 0x74 0x12 0x81; }
  )" + script);
  return shell("twin " + options + " -- bash suite.sh", box);
}

}  // namespace

TEST_CASE("factory-reset gives new chips and a sound bench, in each engine") {
  const std::string engine = GENERATE("both", "rtl", "model");
  const Outcome outcome = shell("gammatwin sim - --engine " + engine + R"( <<EOF
chip max9674
chip max9660
w3@0x74 0x12 0x41 0xf0
w1@0x4f 0x20
fault stuck-sda @0x4f
fault absent
fault power-loss 1ms
after 2s avdd 0V
temp 100C
avdd 12V
factory-reset
expect burns vcom@0x74 0
expect burns vcom@0x4f 0
expect mtp vcom@0x74 0x193
r1@0x4f => 0x80
w1@0x74 0x12 r2 => 0x01 0x93
w3@0x74 0x12 0x41 0xf0 => ack
wait 3s
expect mtp vcom@0x74 0x1f0
expect out vcom@0x74 7.75V
EOF)");
  CAPTURE(engine, outcome.out);
  CHECK(outcome.status == 0);
}

TEST_CASE("factory-reset keeps the supplies of --do, and is saved in the NVM file") {
  const Outcome outcome = shell(R"(
    twin --nvm chip.json -- i2cset -y 1 0x74 0x12 0xf041 w
    twin --nvm chip.json --do 'avdd 18V' -- gammatwin do 'expect burns vcom 1' 'avdd 12V' \
      factory-reset 'w3@0x74 0x12 0x82 0' 'expect out vcom 9V' &&
    twin --nvm chip.json -- gammatwin do 'expect burns vcom 0' 'w1@0x74 0x12 r2 => 0x01 0x93')");
  CHECK(outcome.status == 0);
}

TEST_CASE("A verdict covers what has happened since the last, and the run covers all") {
  const Outcome outcome = suite(R"(
    half_word; verdict
    verdict
    half_word; verdict
    half_word; gammatwin do factory-reset; verdict
    half_word; verdict factory-reset
    i2cset -y 1 0x74 0x12 0xf041 w; i2cset -y 1 0x74 0 0x0083 w; verdict
    verdict 'wait ready' 'expect mtp vcom 1'
    verdict)");
  CHECK(outcome.out ==
        "1 error[half-word]\n0\n1 error[half-word]\n0\n1 error[half-word]\n"
        "1 error[lost-write]\n1\n0\n");
  CHECK(outcome.status == 1);
}

TEST_CASE("A warning fails a verdict only in a strict run") {
  const std::string script = "i2cset -y 1 0x74 0 0x0003 w; verdict";
  CHECK(suite(script).out == "0 warning[never-latched]\n");
  CHECK(suite(script, "--strict").out == "1 warning[never-latched]\n");
}

TEST_CASE("The pytest fixture works beside tests that replace PATH and subprocess.run") {
  const Sandbox sandbox;
  sandbox.write("test_patching.py", R"(
def test_patches(monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    monkeypatch.setattr("subprocess.run", None))");
  CHECK_THAT(shell(R"(cp "$SOURCE/docs/examples/conftest.py" .
    twin --allow no-traffic -- /usr/bin/python3 -m pytest -q)",
                   sandbox)
                 .out,
             has("1 passed in"));
}

TEST_CASE("do never passes over a chip line in silence") {
  CHECK_THAT(suite("gammatwin do 'chip max9674'").out, has("'factory-reset' gives a fresh one"));
  for (const std::string chip : {"max9660", "max9674 a0=1", "max9674 undefined=ones"}) {
    CAPTURE(chip);
    CHECK(suite("gammatwin do 'chip " + chip + "'; echo $?").out == "2\n");
  }
}

}  // namespace gammatwin::test
