#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

/// Two scenarios that start a burn, and then poll.
struct Burning : Sandbox {
  Burning() {
    const std::string burn = "chip max9674\nw3@0x74 0x12 0x41 0xf0\n";
    write("short.i2c", burn + "repeat 300\nw0@0x74\nend\n");
    write("endless.i2c", burn + "repeat 100000000\nw0@0x74\nend\n");
  }

  bool burn_is_kept() const {
    return run("printf 'expect mtp vcom 0x1f0\nexpect burns vcom 1' | "
               "gammatwin sim --chip max9674 --nvm n -")
               .status == 0;
  }
};

}  // namespace

TEST_CASE("A full disk keeps the old report and the burn, and spares the reports that fit") {
  const std::string format = GENERATE("html", "json", "vcd");
  const Burning box;
  box.write("big", "old");
  const Outcome outcome = box.run(
      "ulimit -f 16; gammatwin sim short.i2c --quiet --nvm n --junit small --" + format + " big");
  INFO(format);
  CHECK(outcome.status == 2);
  CHECK(outcome.err == "gammatwin: cannot write big: File too large\n");
  CHECK(box.read("big") == "old");
  CHECK(box.run("ls -A").out == "big\nendless.i2c\nn\nshort.i2c\nsmall\n");
  CHECK(box.burn_is_kept());
}

TEST_CASE("A full disk under standard output is an error, and keeps the burn") {
  const Burning box;
  const Outcome outcome = box.run("gammatwin sim short.i2c --nvm n >/dev/full");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has("cannot write to standard output"));
  CHECK(box.burn_is_kept());
}

TEST_CASE("A closed pipe ends the run without a word, and keeps the burn") {
  const std::string options = GENERATE("", "--quiet --vcd -");
  const Burning box;
  const Outcome outcome =
      box.run("timeout 60 env --default-signal gammatwin sim endless.i2c --nvm n --json r " +
              options + " | head -1; exit $PIPESTATUS");
  CHECK(outcome.status == 141);
  CHECK_THAT(outcome.err, !has("gammatwin:"));
  CHECK_THAT(box.read("r"), has(R"("verdict": "interrupted")"));
  CHECK(box.burn_is_kept());
}

TEST_CASE("Ctrl-C and its kin end the run with whole reports, and keep the burn") {
  const auto [signal, status] =
      GENERATE(table<std::string, int>({{"INT", 130}, {"TERM", 143}, {"HUP", 129}}));
  const Burning box;
  const Outcome outcome = box.run(R"(
env --default-signal gammatwin sim endless.i2c short.i2c --nvm n --json r >log &
for _ in {1..3000}; do [[ -s log ]] && break; sleep 0.02; done
kill -)" + signal + " $!; wait $!");
  CHECK(outcome.status == status);
  CHECK_THAT(box.run("tail -1 log").out, has("INTERRUPTED: ") && !has("runs"));
  CHECK_THAT(box.read("r"), has(R"("verdict": "interrupted")"));
  CHECK(box.burn_is_kept());
}

}  // namespace gammatwin::test
