#include "tests/drivers/harness.hpp"

namespace gammatwin::test {

TEST_CASE("An innocent i2cget on a MAX9660 is reported as a burn") {
  const Outcome outcome = shell("gammatwin run --chip max9660 -- i2cget -y 1 0x4f 0x00");
  CHECK(outcome.status == 1);
  CHECK(outcome.out == "0x80\n");
  CHECK_THAT(outcome.err, has("error[accidental-burn]") && has("1 burn used"));
}

TEST_CASE("i2cdetect lists the bus, its functions and its chips, and draws no finding") {
  const Outcome outcome = shell(R"(
    twin --chip max9674,a0=1 --chip max9660 --bus 7 --strict -- \
      sh -c 'i2cdetect -l && i2cdetect -F 7 && i2cdetect -y 7')");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, has("i2c-7\ti2c       \tgammatwin generic") && has("\tI2C adapter\n"));
  // Newer versions of i2cdetect go on to the functions of an adapter as a target, which this is
  // not.
  const std::string as_host = outcome.out.substr(0, outcome.out.find("SMBus Host Notify"));
  CHECK_THAT(as_host, has("SMBus PEC                        yes") && has("I2C Block Read "));
  CHECK_THAT(as_host, !has(" no\n"));
  CHECK_THAT(outcome.out, has("-- 4f \n50: --") && has("70: -- -- -- -- 74 75 -- --"));
}

TEST_CASE("i2cset, i2cget, i2cdump and i2ctransfer see one chip from their several processes") {
  const Outcome outcome = shell(R"(twin -- sh -ec '
    i2cset -y 1 0x74 0x12 0xf081 w
    i2cget -y 1 0x74 0x12 w
    i2ctransfer -y 1 w3@0x74 0x00 0x83 0x21 w1 0x00 r2
    i2cdump -y -r 0x12-0x12 1 0x74 w
    gammatwin do "expect out vcom 0x1f0" "expect out gma1 0x321"')");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, has("0xf001\n0x03 0x21\n") && has(" f001 "));
}

TEST_CASE("periphery reads and writes") {
  CHECK(python(R"(
from periphery import I2C
messages = [I2C.Message([0x12, 0x81, 0xf0]), I2C.Message([0x12]), I2C.Message([0, 0], read=True)]
I2C("/dev/i2c-1").transfer(0x74, messages)
print(messages[2].data))") == "[1, 240]\nwire\nw3@0x74 0x12 0x81 0xf0 w1 0x12 r2 => 0x01 0xf0\n");
}

TEST_CASE("A C program reaches the bus by every way, however it is built") {
  const std::string program = GENERATE("access", "access_fortified", "access_sanitized");
  const std::string time = GENERATE("real", "virtual");
  CAPTURE(program, time);
  const Outcome outcome =
      shell("gammatwin run --chip max9674 --time " + time + " -- \"$(which " + program + ")\"");
  CHECK(outcome.status == 0);
  CHECK(outcome.out ==
        "open 0193\nopenat 0193\ndup 0193\nreadv 0193\npread 0193\nfopen 0193\nfork 0193\n"
        "exec 0193\nparent 0193\nspawn 0193\nthreads 0 wrong\nfstat device\n");
}

TEST_CASE("valgrind runs a driver, and finds no fault in the preloaded library") {
  const std::string time = GENERATE("real", "virtual");
  const Outcome outcome = shell("gammatwin run --chip max9674 --time " + time + R"( -- sh -ec '
    check="valgrind -q --error-exitcode=9"
    $check i2cget -y 1 0x74 0x12 w
    $check access
    $check looks /dev/i2c-1')");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, has("0x9301\nopen 0193\n") && has("threads 0 wrong") &&
                              has("scandir i2c-1") && !has("failed"));
  CHECK_THAT(outcome.err, !has("=="));
}

TEST_CASE("valgrind is no way to start a static program") {
  const Outcome outcome = shell("twin -- valgrind -q access_static");
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, has("is statically linked"));
}

TEST_CASE("A child that is given no environment still gets the bus") {
  CHECK_THAT(python(R"py(
os.environ.clear()
os.system("/usr/sbin/i2cget -y 1 0x74 0x12 w"))py"),
             has("0x9301\n"));
  CHECK(shell("twin -- env -i \"$(which i2cget)\" -y 1 0x74 0x12 w").out == "0x9301\n");
}

TEST_CASE("A program may open the bus without end if it closes it, and is told if it does not") {
  const std::string opens = "ulimit -n 64; twin -- bash -c 'for _ in {1..200}; do ";
  CHECK(shell(opens + ": </dev/i2c-1 || exit; done; i2cget -y 1 0x74'").status == 0);
  const Outcome leaky = shell(opens + "exec {bus}</dev/i2c-1 || exit; done'");
  CHECK(leaky.status != 0);
  CHECK_THAT(leaky.err, has("Too many open files"));
}

TEST_CASE("Bytes that go round the library fail the run") {
  const Outcome outcome =
      shell("twin -- bash -c 'i2cget -y 1 0x74; printf x >/dev/i2c-1; sleep 1'");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, has("bytes for the bus were lost"));
}

TEST_CASE("The Python example is not fooled by a bus that stays stuck") {
  const std::string adapter = GENERATE("bcm2835-silent", "designware-eagain");
  const Outcome outcome =
      shell("gammatwin stress --chip max9674 --engine model --places 6 --adapter " + adapter +
            R"( -- "$SOURCE/docs/examples/store_vcom.py" 0x1f0)");
  CHECK(outcome.status == 0);
}

TEST_CASE("The Python example stores VCOM once, and finds it there the next time") {
  const Outcome outcome = shell(R"(for time in real virtual; do
    gammatwin run --chip max9674 --strict --nvm panel.json --time $time -- \
      "$SOURCE/docs/examples/store_vcom.py" 0x1f0 || exit
  done)");
  CHECK(outcome.status == 0);
  CHECK(outcome.out == "VCOM 0x1f0 stored\nVCOM 0x1f0 was stored already\n");
}

}  // namespace gammatwin::test
