#pragma once

#include "sim/devices/bench_options.hpp"
#include "sim/devices/board/simulated_board.hpp"

namespace gammatwin::board {

/// A bench whose one chip is `board`, wired by all its pins. Of the chip's state it sees only the
/// busy LED. `Engine::both` holds the board to the model, `Engine::rtl` only drives it.
BenchOptions bench_around(SimulatedBoard& board, const ChipConfig& chip, Engine engine);

}  // namespace gammatwin::board
