#include "tests/hdl/simulation.hpp"

#include <fmt/format.h>

namespace gammatwin::test {
namespace {

/// In a sanitizer build the library needs a runtime that the simulators lack, and they leak.
const std::string simulator_setup = R"sh(
  exec 2>&1
  if nm -D "$BUILD/libgammatwin.so" | grep -q __asan_init; then
    runtime=$("${CXX:-c++}" -print-file-name="libclang_rt.asan-$(uname -m).so")
    [[ -f $runtime ]] || runtime=$("${CXX:-c++}" -print-file-name=libasan.so)
    sanitized=(sh -c 'LD_PRELOAD=$LD_PRELOAD:$0 exec "$@"' "$runtime")
    unresolved=(-LDFLAGS -Wl,--allow-shlib-undefined)
    unset CFLAGS CXXFLAGS # they are for that compiler, and Verilator has its own
    export ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0
  fi
)sh";

}  // namespace

Simulation::Simulation(const std::string& simulator, const std::string& preamble,
                       const std::string& arguments)
    : command_(simulator == "icarus" ? "vvp simulation" : "obj_dir/simulation") {
  box_.write("preamble.v", preamble);
  const char* const compiler = simulator == "icarus" ? R"("${sanitized[@]}" iverilog -g2012)"
                                                     : R"(verilator --binary "${unresolved[@]}")";
  const Outcome outcome =
      box_.run(fmt::format("{}{} $(gammatwin hdl {}) preamble.v {} -o simulation", simulator_setup,
                           compiler, simulator, arguments));
  INFO(outcome.out);
  REQUIRE(outcome.status == 0);
}

Outcome Simulation::run(const std::string& runner, const std::string& arguments) const {
  return box_.run(fmt::format(R"({}{} "${{sanitized[@]}}" {} {})", simulator_setup, runner,
                              command_, arguments));
}

}  // namespace gammatwin::test
