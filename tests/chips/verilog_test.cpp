// The plain chips as other tools meet them: from X in Icarus, and with a clock that they cannot
// use.

#include <fmt/format.h>

#include <gammatwin/part.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

/// The names, without their paths, of all that is unknown at the end of unknown_start_bench.v.
std::string unknown_signals(const Sandbox& sandbox, const std::string& options) {
  const Outcome outcome = sandbox.run(R"(
    iverilog -g2005 -Wall -o bench -s unknown_start_bench "$SOURCE"/tests/chips/*.v \
      "$BUILD"/tests/chips/uninitialised.v && vvp -n bench )" +
                                      options + R"( >log &&
    awk '$1 == "$var" && $2 != "integer" { name[$4] = $5 }
         /^[xz]/ { print name[substr($1, 2)] }
         /^b[01]*[xz]/ { print name[$2] }' state.vcd | sort -u | xargs)");
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

}  // namespace

// No reset reaches a block RAM. The load fills the rows that are used.
TEST_CASE("In Icarus, one clock of reset leaves no X but in what is read from block RAM") {
  const Sandbox sandbox;
  CHECK(unknown_signals(sandbox, "+reset") ==
        "code_i read_byte read_byte_i read_code read_code_o stored_code_o\n");
  CHECK(unknown_signals(sandbox, "+reset +loaded") ==
        "code_i read_code read_code_o stored_code_o\n");
  CHECK(unknown_signals(sandbox, "+loaded").find("phase_o") != std::string::npos);
}

TEST_CASE("A CLK_HZ out of range stops elaboration, with a message") {
  const Sandbox sandbox;
  const auto check = [&](std::string_view chip, int hertz, bool in_range) {
    for (const char* tool : {"iverilog -g2005 -s {0} -P{0}.CLK_HZ={1}",
                             "verilator --lint-only -Wall --top-module {0} -GCLK_HZ={1}"}) {
      const std::string command = fmt::format(fmt::runtime(tool), chip, hertz);
      const Outcome outcome = sandbox.run(command + R"( "$SOURCE"/rtl/{common,max*}/*.v)");
      INFO(command << '\n' << outcome.err);
      CHECK((outcome.status == 0) == in_range);
      CHECK((outcome.err.find("CLK_HZ_must_be_from_12_MHz_to_100_MHz") == std::string::npos) ==
            in_range);
    }
  };
  for (const PartInfo& part : all_parts()) check(part.name, 10'000'000, false);
  check("max9660", 11'999'999, false);
  check("max9660", 12'000'000, true);
  check("max9667", 33'333'333, true);
  check("max9674", 100'000'000, true);
  check("max9674", 100'000'001, false);
}

}  // namespace gammatwin::test
