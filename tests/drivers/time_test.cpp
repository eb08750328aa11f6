#include "tests/drivers/harness.hpp"

namespace gammatwin::test {

TEST_CASE("In virtual time each kind of wait moves the program's clock by its length") {
  CHECK(shell("twin --timeout 2000s -- waits").out ==
        "sleep 100\nusleep 100\nnanosleep 100\nclock_nanosleep 100\nthrd_sleep 100\npoll 100\n"
        "select 100\nepoll_wait 100\nepoll_pwait2 100\nready 0\npthread_cond_timedwait "
        "100\nsignalled 100\n"
        "pthread_mutex_timedlock 100\nsem_timedwait 100\nsigtimedwait 100\nspin 100\n");
}

TEST_CASE("C++ threads and futures keep virtual time") {
  const Outcome outcome = shell("twin -- standard_library");
  CHECK(outcome.status == 0);
  CHECK(outcome.out == "3 bytes after 3 time-outs and 35 s\n");
}

TEST_CASE("Python's threads, event loop and subprocesses keep virtual time") {
  CHECK_THAT(python(R"(
import asyncio, subprocess, threading, time
began = time.monotonic()
def lap(what):
    print(what, round(time.monotonic() - began))
event = threading.Event()
threading.Timer(300, event.set).start()
lap(event.wait(200)); lap(event.wait(200))
asyncio.run(asyncio.sleep(100)); lap("asyncio")
subprocess.run(["sleep", "50"], capture_output=True, timeout=60); lap("subprocess"))"),
             has("False 200\nTrue 300\nasyncio 400\nsubprocess 450\n"));
}

// A word's burn takes 31 ms at most (MAX9672-MAX9674 Rev 4, Electrical Characteristics).
TEST_CASE("A shell's sleep moves the chip's clock, and starting programs does not") {
  const Outcome outcome = shell(R"(twin -- sh -c '
    poll() { i2cget -y 1 0x74 0x12 w 2>/dev/null || echo busy; }
    i2cset -y 1 0x74 0x12 0xf041 w
    sleep 0.030; poll; poll; sleep 0.002; poll')");
  CHECK(outcome.out == "busy\nbusy\n0xf001\n");
}

TEST_CASE("Starting Python or pytest does not make up for a wait that is too short") {
  const Outcome outcome = shell(R"(echo 'def test_nothing(): pass' >test_it.py
    twin -- sh -c '
      i2cset -y 1 0x74 0x12 0xf041 w; sleep 0.0309
      /usr/bin/python3 -c "import asyncio, subprocess, unittest"
      /usr/bin/python3 -m pytest -q test_it.py >/dev/null || echo no pytest
      i2cget -y 1 0x74 0x12 w 2>/dev/null || echo busy')");
  CHECK(outcome.out == "busy\n");
}

TEST_CASE("A runtime's threads do not move the clock while it starts, however long that takes") {
  CHECK(shell("twin -- runtime").out == "0 ms\n");
}

TEST_CASE("No two readings of the clock are the same") {
  CHECK_THAT(python("import time; print(len({time.monotonic_ns() for _ in range(100)}))"),
             has("100\n"));
}

TEST_CASE("A busy loop of any kind ends, and the chip sees its time pass") {
  const std::string loop = GENERATE(
      "/usr/bin/python3 loop.py pass", "/usr/bin/python3 loop.py 'open(__file__).close()'",
      "/usr/bin/python3 loop.py 'asyncio.run(asyncio.sleep(0))'",
      "/usr/bin/python3 loop.py pass in-a-thread",
      R"(end=$((${EPOCHREALTIME/[.,]} + 31000)); while ((${EPOCHREALTIME/[.,]} < end)); do :; done)",
      R"(end=$(($(date +%s%N) + 31000000)); while (($(date +%s%N) < end)); do :; done)");
  CAPTURE(loop);
  const Sandbox sandbox;
  sandbox.write("loop.py", R"(
import asyncio, sys, threading, time
def loop(body=compile(sys.argv[1], "body", "exec")):
    end = time.time() + 0.031
    while time.time() < end:
        exec(body)
threading.Thread(target=loop).start() if sys.argv[2:] else loop())");
  sandbox.write("test.sh", "i2cset -y 1 0x74 0x12 0xf041 w\n" + loop + "\ni2cget -y 1 0x74 0x12 w");
  const Outcome outcome = shell("twin --timeout 1min -- bash test.sh", sandbox);
  CHECK(outcome.out == "0xf001\n");
  CHECK_THAT(outcome.err, has("after 31.") || has("after 32."));
}

TEST_CASE("Sleepers in several processes wake in order, and one that is killed moves no clock") {
  const Outcome outcome = shell(R"(twin -- sh -c '
    began=$(date +%s)
    for seconds in 300 100 200; do (sleep $seconds; echo $seconds) & done; wait
    sleep 5000 & sleep 1; kill $!; wait
    echo $(($(date +%s) - began))')");
  CHECK(outcome.out == "100\n200\n300\n301\n");
}

TEST_CASE("A process that never rests does not stop the virtual clock") {
  const Outcome outcome = shell(R"(twin --timeout 60s -- sh -c '
    nice -n 19 sh -c "until [ -e stop ]; do :; done" & sleep 0.01; sleep 0.01; echo woke >stop; wait'
    cat stop)");
  CHECK(outcome.out == "woke\n");
}

TEST_CASE("A sleep without end moves no clock, and a run that passes the limit of time says so") {
  const Outcome endless = shell("twin -- sh -c 'sleep infinity & sleep 1; kill $!; wait'");
  CHECK_THAT(endless.err, has("after 1.000"));
  const Outcome outcome = shell("twin --engine model -- sh -c 'sleep 300d; sleep 300d'");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has("limit of simulated time"));
}

TEST_CASE("In virtual time a run repeats exactly") {
  const Outcome outcome = shell(R"(for run in 1 2; do
    twin --json $run.json -- sh -c '(sleep 0.001; burner 2) & sleep 0.1; i2cset -y 1 0x74 0 0x81 w; wait' 2>$run.txt
  done
  cmp 1.json 2.json && cmp 1.txt 2.txt && cat 1.txt)");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, has("38 burns used"));
}

TEST_CASE("In real time the chip follows the clock, and a transfer takes its time") {
  const Outcome outcome =
      shell(R"(gammatwin run --chip max9674 --engine model -- /usr/bin/python3 -c '
import smbus2, time
bus = smbus2.SMBus(1)
began = time.monotonic()
bus.i2c_rdwr(smbus2.i2c_msg.read(0x74, 2000))
print(time.monotonic() - began >= 2000 * 9 / 400e3)
bus.write_i2c_block_data(0x74, 0x12, [0x41, 0xf0])
time.sleep(0.032)
print(bus.read_i2c_block_data(0x74, 0x12, 2))')");
  CHECK(outcome.out == "True\n[1, 240]\n");
}

}  // namespace gammatwin::test
