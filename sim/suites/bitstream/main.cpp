// check_bitstream BOARD NETLIST SCENARIO...: plays each scenario at the pins of a freshly powered
// image, in lock step with the model. Then the sigma-delta pins must agree with the model too, and
// on an iCEBreaker so must the serial port, before and after the board loses power.

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "cpp/scenario/parser.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "sim/bench/player.hpp"
#include "sim/devices/board/board_device.hpp"
#include "sim/fixture/board.hpp"

namespace gammatwin::board {
namespace {

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

CircuitMaker load_netlist(const std::string& path) {
  void* const library = dlopen(path.c_str(), RTLD_NOW);
  void* const symbol = library != nullptr ? dlsym(library, "new_circuit") : nullptr;
  if (symbol == nullptr) throw InputError(dlerror());
  return [symbol] { return std::unique_ptr<Circuit>(reinterpret_cast<Circuit* (*)()>(symbol)()); };
}

ChipState play(const Scenario& scenario, const BenchOptions& bench) {
  Player player(bench);
  player.play(scenario);
  player.finish();
  for (const Failure& failure : player.failures()) {
    require(false, failure.origin + ": " + failure.message);
  }
  return player.stage().bench().state(0);
}

/// The pin carries the first word of this kind, or on the MAX9660 the only word.
int duty_for(Part part, const ChipState& state, WordKind kind) {
  if (part == Part::max9660) return state.output(0).value_or(Code{}).value * 8;
  const auto words = info(part).words;
  const auto word = std::ranges::find(words, kind, &WordInfo::kind) - words.begin();
  return state.output(word).value_or(Code{}).value;
}

void check_sigma_delta(SimulatedBoard& board, Part part, const ChipState& expected) {
  int vcom = 0;
  int gamma = 0;
  for (int clock = 0; clock < 1024; ++clock) {
    board.clock();
    vcom += static_cast<int>(board.outputs().vcom);
    gamma += static_cast<int>(board.outputs().gamma);
  }
  require(vcom == duty_for(part, expected, WordKind::vcom),
          fmt::format("VCOM's pin gives {}", vcom));
  require(gamma == duty_for(part, expected, WordKind::gamma),
          fmt::format("the gamma pin gives {}", gamma));
}

void power_up(SimulatedBoard& board) {
  require(board.run_until_idle(), "the busy LED stays on");
  board.run(std::chrono::microseconds{500});
}

void check_memory(SimulatedBoard& board, const ChipConfig& chip, const ChipState& expected) {
  ChipState seen = fixture::Board(board).state();
  seen.pointer = expected.pointer;  // the scenario's reads have judged it
  require(seen == expected, "the serial port shows another state than the model's");
  board.cut_power();
  power_up(board);
  fixture::Board restarted(board);
  require(restarted.chip().part == chip.part, "the board has forgotten its chip");
  require(restarted.state().mtp == expected.mtp, "the MTP did not outlast the board's power");
  require(board.flash.misuse().empty(), "the flash got " + board.flash.misuse());
}

void check(const CircuitMaker& make, bool has_flash, const Scenario& scenario) {
  const ChipConfig& chip = scenario.chips.front();
  // An erase of the real length, during which the FPGA only polls, would take most of the run.
  SimulatedBoard board(make, {.erase = std::chrono::milliseconds{1}});
  power_up(board);
  if (has_flash) fixture::Board(board).fit(chip);
  const ChipState expected = play(scenario, {.chips = {chip}, .engine = Engine::model});
  play(scenario, bench_around(board, chip, Engine::both));
  require(board.outputs().activity, "the activity LED is out");
  check_sigma_delta(board, chip.part, expected);
  if (has_flash) check_memory(board, chip, expected);
  std::cout << "  " << scenario.name << ": passed in " << format_time(board.now()) << '\n'
            << std::flush;
}

}  // namespace
}  // namespace gammatwin::board

int main(int argc, char** argv) {
  using namespace gammatwin;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  try {
    board::require(arguments.size() >= 3, "usage: check_bitstream BOARD NETLIST SCENARIO...");
    const board::CircuitMaker make = board::load_netlist(arguments[1]);
    for (const std::string& file : std::span{arguments}.subspan(2)) {
      board::check(make, arguments[0] == "icebreaker", load_scenario(file));
    }
  } catch (const std::exception& error) {
    std::cerr << "FAILED: " << error.what() << '\n';
    return 1;
  }
}
