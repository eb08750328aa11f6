// Locks on the device, as flock(2) and fcntl(2) describe them.

#include "tests/drivers/harness.hpp"

namespace gammatwin::test {
namespace {

/// `take` tries for a lock without waiting, and `elsewhere` does so in another process.
std::string with_locks(const std::string& kind, const std::string& code) {
  const std::string output = python("KIND = '" + kind + R"('
import struct, subprocess, sys, time
def opened(flags=os.O_RDWR):
    return os.open("/dev/i2c-1", flags)
def take(file, how=fcntl.LOCK_EX):
    if KIND != "ofd":
        return show(getattr(fcntl, KIND), file, how if how == fcntl.LOCK_UN else how | fcntl.LOCK_NB)
    kind = {fcntl.LOCK_EX: fcntl.F_WRLCK, fcntl.LOCK_SH: fcntl.F_RDLCK, fcntl.LOCK_UN: fcntl.F_UNLCK}
    show(lambda: fcntl.fcntl(file, fcntl.F_OFD_SETLK, struct.pack("hhqqq", kind[how], 0, 0, 0, 0)) and None)
def fork():
    sys.stdout.flush()
    return os.fork()
def elsewhere(how=fcntl.LOCK_EX):
    if fork() == 0:
        take(opened(), how)
        sys.exit()
    os.wait()
)" + code);
  return output.substr(0, output.find("wire\n"));
}

}  // namespace

TEST_CASE("Two processes that lock the bus read the right registers, and draw no finding") {
  const std::string lock = GENERATE("flock", "lockf");
  const std::string time = GENERATE("real", "virtual");
  CAPTURE(lock, time);
  const Sandbox sandbox;
  sandbox.write("pair.py", R"(
import fcntl, os, sys, time
lock = getattr(fcntl, sys.argv[1], lambda *unused: None)
register, value = (b"\x12", b"\x01\x93") if os.fork() else (b"\x18", b"\x01\x0d")
bus = os.open("/dev/i2c-1", os.O_RDWR)
fcntl.ioctl(bus, 0x703, 0x74)
for _ in range(20):
    lock(bus, fcntl.LOCK_EX)
    os.write(bus, register)
    time.sleep(0.001)
    if os.read(bus, 2) != value:
        print("wrong")
    lock(bus, fcntl.LOCK_UN)
if register == b"\x12":
    os.wait())");
  const std::string run = "gammatwin run --chip max9674 --strict --time ";
  const Outcome locked = shell(run + time + " -- /usr/bin/python3 pair.py " + lock, sandbox);
  CHECK(locked.status == 0);
  CHECK(locked.out.empty());
  const Outcome unlocked = shell(run + "virtual -- /usr/bin/python3 pair.py none", sandbox);
  CHECK_THAT(unlocked.out, has("wrong"));
  CHECK_THAT(unlocked.err, has("warning[pointer-race]"));
}

TEST_CASE("A lock on the bus excludes other processes until it is given up") {
  const std::string kind = GENERATE("flock", "lockf", "ofd");
  CAPTURE(kind);
  CHECK(with_locks(kind, R"(
file = opened()
take(file, fcntl.LOCK_SH); elsewhere(fcntl.LOCK_SH); elsewhere()
take(file); elsewhere(fcntl.LOCK_SH)
take(file, fcntl.LOCK_UN); elsewhere()
take(file); os.close(file); elsewhere())") ==
        "None\nNone\nEAGAIN\n"
        "None\nEAGAIN\n"
        "None\nNone\n"
        "None\nNone\n");
}

TEST_CASE("flock belongs to an open of the bus, and lockf to a process") {
  const std::string kind = GENERATE("flock", "lockf", "ofd");
  CAPTURE(kind);
  CHECK(with_locks(kind, R"(
file, second = opened(), opened()
take(file); take(second)
copy = os.dup(file); os.close(file); elsewhere())") ==
        (kind == "lockf" ? "None\nNone\nNone\n" : "None\nEAGAIN\nEAGAIN\n"));
}

TEST_CASE("A lock on the bus outlasts an exec, and ends when its holder is killed") {
  const std::string kind = GENERATE("flock", "lockf", "ofd");
  CAPTURE(kind);
  CHECK(with_locks(kind, R"(
holder = fork()
if holder == 0:
    file = opened()
    os.set_inheritable(file, True)
    take(file); sys.stdout.flush()
    os.execlp("sleep", "sleep", "100")
time.sleep(1); elsewhere()
os.kill(holder, 9); os.wait(); elsewhere())") == "None\nEAGAIN\nNone\n");
}

TEST_CASE("lockf needs a bus that is open for writing, and flock does not") {
  CHECK(with_locks("lockf", "take(opened(os.O_RDONLY))") == "EBADF\n");
  CHECK(with_locks("flock", "take(opened(os.O_RDONLY))") == "None\n");
}

TEST_CASE("A program may lock any number of opens, one after another") {
  CHECK(with_locks("flock", R"(
for _ in range(300):
    with open("/dev/i2c-1", "rb", buffering=0) as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
print(len(os.listdir("/proc/self/fd")) < 20))") == "True\n");
}

TEST_CASE("flock(1) makes scripts take turns, and its time limit runs out") {
  const Outcome outcome = shell(R"(twin --allow no-traffic -- sh -c '
    flock /dev/i2c-1 sh -c "sleep 2; echo first" &
    sleep 1
    flock -n /dev/i2c-1 echo never
    flock /dev/i2c-1 echo second
    exec 9</dev/i2c-1 && flock 9
    flock -w 0.05 /dev/i2c-1 echo never || echo held')");
  CHECK(outcome.out == "first\nsecond\nheld\n");
}

}  // namespace gammatwin::test
