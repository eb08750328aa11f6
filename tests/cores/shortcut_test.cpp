// The bench's two shortcuts must change nothing but its speed.

#include "sim/hosts/scenario/stage.hpp"
#include "sim/suites/regress/runner.hpp"
#include "tests/cores/trace.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

Time play_traced(const BenchOptions& options, std::span<const Line> lines, Trace& trace) {
  Stage stage(options);
  stage.bench().attach(trace);
  for (const Line& line : lines) stage.perform(line.step);
  return stage.bench().now();
}

// Clocking every cycle is slow, so this takes lines from anywhere that fit a budget of time.
std::vector<Line> lines_within(const RandomCase& test, Duration budget) {
  Stage stage({.chips = test.scenario.chips, .engine = Engine::model});
  std::vector<Line> lines;
  for (const Line& line : test.scenario.lines) {
    const Duration left = budget - stage.bench().now();
    const auto* wait = std::get_if<step::Wait>(&line.step);
    if (left <= 0ns) break;
    if ((wait != nullptr && wait->duration > left / 2) ||
        std::holds_alternative<step::WaitReady>(line.step)) {
      continue;
    }
    stage.perform(line.step);
    lines.push_back(line);
  }
  return lines;
}

}  // namespace

TEST_CASE("Skipping idle cycles gives the same results at the same times", "[shortcut]") {
  std::size_t stores = 0;
  for (std::uint64_t number = 0; number < 21; ++number) {
    INFO("case " << number);
    const int clock_mhz = number < 14 ? 12 : 48 + 52 * static_cast<int>(number % 2);
    const RandomCase test = random_case({.seed = 5, .clock_mhz = clock_mhz}, number);
    // The first is a MAX9660, whose burn takes 500 ms.
    const Duration budget = number == 0 ? 600ms : number < 7 ? 150ms : 300ms / clock_mhz;
    const std::vector<Line> lines = lines_within(test, budget);
    BenchOptions options = bench_for(test, {.chips = {}, .engine = Engine::rtl});
    Trace skipped(true);
    Trace clocked(true);
    const Time end = play_traced(options, lines, skipped);
    options.rtl.skip_idle = false;
    CHECK(play_traced(options, lines, clocked) == end);
    CHECK((skipped.pins == clocked.pins));
    CHECK((skipped.states == clocked.states));
    if (std::get<ChipState>(skipped.states.back()).mtp != factory_mtp(options.chips[0].part))
      ++stores;
  }
  CHECK(stores >= 3);
}

TEST_CASE("Moving whole bytes between models gives the same results at the same times",
          "[shortcut]") {
  for (std::uint64_t number = 0; number < 35; ++number) {
    INFO("case " << number);
    const RandomCase test = random_case({.seed = 6}, number);
    const BenchOptions options = bench_for(test, {.chips = {}, .engine = Engine::model});
    Trace bytes(false);
    Trace bits(true);
    CHECK(play_traced(options, test.scenario.lines, bytes) ==
          play_traced(options, test.scenario.lines, bits));
    CHECK((bytes.events == bits.events));
    CHECK((bytes.states == bits.states));
    CHECK(bytes.edges.size() < bits.edges.size());
  }
}

}  // namespace gammatwin::test
