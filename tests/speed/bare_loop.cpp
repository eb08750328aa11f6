// bare_loop SCENARIO PASSES VECTORS: records the lines of a MAX9674 scenario, and writes them to
// VECTORS for Icarus. Then it clocks the core through them PASSES times, checking nothing, and
// prints the processor time that took.

#include <ctime>
#include <fstream>
#include <iostream>

#include "Vmax9672_12.h"
#include "cpp/scenario/parser.hpp"
#include "sim/hosts/session.hpp"
#include "tests/rtl/recorded_core.hpp"

namespace gammatwin::test {
namespace {

void clock_through(Vmax9672_12& core, const Vector& vector) {
  core.scl_i = vector.pins.scl ? 1 : 0;
  core.sda_i = vector.pins.sda ? 1 : 0;
  for (int edge = 0; edge < vector.edges; ++edge) core.clock();
}

int measure(const std::string& path, int passes, const std::string& vector_path) {
  const Scenario scenario = load_scenario(path);
  std::vector<Vector> vectors;
  Session session({path,
                   {.chips = scenario.chips,
                    .rtl = {.skip_idle = false},
                    .make_device = RecordedCore<Vmax9672_12>::maker(vectors, false)}});
  const std::size_t power_up = vectors.size() - 1;
  if (!session.play(scenario, nullptr)) return 1;
  std::ofstream{vector_path} << vectors;

  Vmax9672_12 core(&shared_context());
  CorePorts(core, scenario.chips.front()).set(Environment{});
  core.eval();
  clock_through(core, {12'000, Pins{}, "", ""});
  const std::clock_t began = std::clock();
  for (int pass = 0; pass < passes; ++pass) {
    for (const Vector& vector : std::span{vectors}.subspan(power_up)) clock_through(core, vector);
  }
  std::cout << static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC << '\n';
  return 0;
}

}  // namespace
}  // namespace gammatwin::test

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv, argv + argc);
  return gammatwin::test::measure(arguments.at(1), std::stoi(arguments.at(2)), arguments.at(3));
} catch (const std::exception& error) {
  std::cerr << "bare_loop SCENARIO PASSES VECTORS: " << error.what() << '\n';
  return 2;
}
