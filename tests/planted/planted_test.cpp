// Skipping must hide nothing from someone who changes the RTL, and has not heard of quiet_o.

#include <cstdlib>
#include <stdexcept>

#include "Vearly_release.h"
#include "Vleak.h"
#include "Vtime_out.h"
#include "cpp/scenario/parser.hpp"
#include "sim/devices/rtl/core_device.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace gammatwin::test {
namespace {

/// Takes away the tests' strictness for a while, so that the bench behaves as `gammatwin sim` does.
struct Lenient {
  Lenient() { unsetenv("GAMMATWIN_STRICT_QUIET"); }
  ~Lenient() { setenv("GAMMATWIN_STRICT_QUIET", "1", 1); }
};

/// Plays a file of tests/scenarios in lock step, and gives the messages of its failures.
template <typename Core>
std::string play(const std::string& name, const RtlOptions& rtl = {}) {
  const Scenario scenario = load_scenario(source_dir() / "tests/scenarios" / (name + ".i2c"));
  const auto make = [](const auto&... arguments) {
    return std::make_unique<CoreDevice<Core, 12>>(shared_context(), arguments...);
  };
  Player player({.chips = scenario.chips, .rtl = rtl, .make_device = make});
  player.play(scenario);
  player.finish();
  std::string messages;
  for (const Failure& failure : player.failures()) messages += failure.message + '\n';
  return messages;
}

template <typename Core>
std::string strict_error(const std::string& name) {
  try {
    return "no error; " + play<Core>(name);
  } catch (const std::logic_error& error) {
    return error.what();
  }
}

bool mentions(const std::string& text, const char* part) {
  UNSCOPED_INFO(text);
  return text.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE("A counter that quiet_o does not know of fails the tests, which name it") {
  CHECK(mentions(strict_error<Vearly_release>("faults/stuck-sda"), "core.bus.faults.planted_q"));
  CHECK(mentions(strict_error<Vtime_out>("bus/no-time-out"), "core.bus.planted_q"));
  CHECK(mentions(strict_error<Vleak>("bus/no-time-out"), "core.bank.planted_q"));
}

TEST_CASE("What a counter of microseconds does is seen just as it is with every cycle clocked") {
  const Lenient lenient;
  const std::string failures = play<Vearly_release>("faults/stuck-sda");
  CHECK(mentions(failures, "SDA"));
  CHECK(failures == play<Vearly_release>("faults/stuck-sda", {.skip_idle = false}));
}

TEST_CASE("A time-out of 35 ms fails the scenario that forbids one") {
  const Lenient lenient;
  CHECK(mentions(play<Vtime_out>("bus/no-time-out"), "expected ack"));
}

TEST_CASE("A register that leaks after two seconds fails a long scenario, and passes a short one") {
  const Lenient lenient;
  CHECK(mentions(play<Vleak>("bus/no-time-out"), "gma1 register: RTL 0x000"));
  CHECK(play<Vleak>("max9672/window").empty());
}

}  // namespace gammatwin::test
