#include <sstream>

#include "cpp/scenario/parser.hpp"
#include "sim/hosts/session.hpp"
#include "tests/rtl/recorded_core.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"
#include "verilated_cores.h"

namespace gammatwin::test {
namespace {

template <typename Core>
std::vector<Vector> record(const std::string& name) {
  const Scenario scenario = load_scenario(source_dir() / "tests/scenarios" / (name + ".i2c"));
  std::vector<Vector> vectors;
  Session session(
      {name, {.chips = scenario.chips, .make_device = RecordedCore<Core>::maker(vectors, true)}});
  REQUIRE(session.play(scenario, nullptr));
  return vectors;
}

/// `edit` is a sed script for the sources.
void compile(const Sandbox& sandbox, const std::string& family, const std::string& edit = "") {
  const Outcome outcome = sandbox.run(
      "family=" + family + "; sed '" + edit + "' \"$SOURCE\"/rtl/{common,$family}/*.v >core.v && " +
      "iverilog -g2005 -Wall -D${family^^} -o bench \"$SOURCE\"/tests/rtl/replay_bench.v core.v");
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  REQUIRE(outcome.err.empty());
}

std::string replay(const Sandbox& sandbox, const std::vector<Vector>& vectors) {
  std::ostringstream text;
  text << vectors;
  sandbox.write("vectors", text.str());
  return sandbox.run("vvp -n bench +vectors=vectors").out;
}

template <typename Core>
void check_in_icarus(const std::string& family, const std::vector<std::string>& scenarios) {
  const Sandbox sandbox;
  compile(sandbox, family);
  for (const std::string& name : scenarios) {
    INFO(name);
    const std::vector<Vector> vectors = record<Core>(name);
    CHECK(replay(sandbox, vectors) == "replayed " + std::to_string(vectors.size()) + " lines\n");
  }
}

}  // namespace

TEST_CASE("In Icarus the MAX9660 gives what it gives in Verilator, and never an X") {
  check_in_icarus<Vmax9660_12>("max9660", {"max9660/burn", "max9660/supplies", "max9660/faults"});
}

TEST_CASE("In Icarus the MAX9665-7 give what they give in Verilator, and never an X") {
  check_in_icarus<Vmax9665_12>("max9665", {"max9665/mov", "max9665/pointer", "max9665/heat",
                                           "max9665/faults", "ctl/steps", "ctl/program"});
}

TEST_CASE("In Icarus the MAX9672-4 give what they give in Verilator, and never an X") {
  check_in_icarus<Vmax9672_12>("max9672", {"max9672/acquire", "max9672/burn-interrupted",
                                           "max9672/reserved", "max9672/window", "max9672/heat"});
}

TEST_CASE("The replay in Icarus finds a register that starts as X") {
  const Sandbox sandbox;
  compile(sandbox, "max9660", "s/level_o   <= 1.b0;//");
  CHECK(replay(sandbox, record<Vmax9660_12>("max9660/dac")).starts_with("FAILED"));
}

}  // namespace gammatwin::test
