#pragma once

#include <unistd.h>

#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {

/// Runs bash with the programs of this folder on PATH, and `twin` standing for `gammatwin run`
/// with a MAX9674 in virtual time. `await FILE` waits until a file has something in it.
inline Outcome shell(const std::string& script, const Sandbox& sandbox = Sandbox()) {
  Outcome outcome = sandbox.run(R"(
    PATH=$BUILD/tests/drivers/programs:$PATH
    twin() { gammatwin run --chip max9674 --time virtual "$@"; }
    await() { for _ in {1..3000}; do [ -s "$1" ] && return; sleep 0.01; done; exit 90; }
  )" + script);
  UNSCOPED_INFO(outcome.err);
  return outcome;
}

/// The words that give a command mounts of its own. Empty, with a warning, where that is refused.
inline std::string private_mounts() {
  const char* const unshare = geteuid() == 0 ? "unshare --mount " : "unshare --mount -r ";
  if (shell(std::string(unshare) + "mount -t tmpfs none /dev").status == 0) return unshare;
  WARN("not run: this needs a mount namespace");
  return "";
}

/// Runs Python under `twin`, with `bus` an open `SMBus`. `show` prints what a call gives or its
/// errno. What lay on the wire follows the output, after a line "wire".
inline std::string python(const std::string& code, const std::string& options = "") {
  const Sandbox sandbox;
  sandbox.write("test.py", R"(
import ctypes, errno, fcntl, os
from smbus2 import SMBus, i2c_msg
bus = SMBus(1)
RETRIES, TIMEOUT, SLAVE, TENBIT, FUNCS, FORCE, RDWR, PEC = range(0x701, 0x709)
def show(call, *arguments):
    try:
        result = call(*arguments)
    except OSError as error:
        result = errno.errorcode[error.errno]
    print(bytes(result).hex() if isinstance(result, (bytes, list)) else result)
def ioctl(*arguments):
    show(fcntl.ioctl, bus.fd, *arguments)
)" + code);
  const Outcome outcome = shell("twin --vcd bus.vcd " + options + R"( -- /usr/bin/python3 test.py
    echo wire
    gammatwin check --decode bus.vcd | sed -n 's/ *#.*//; /^[rw][0-9]/p')",
                                sandbox);
  const bool sound = outcome.err.find("Traceback") == std::string::npos &&
                     outcome.err.find("mismatch") == std::string::npos;
  return sound ? outcome.out : outcome.err;
}

}  // namespace gammatwin::test
