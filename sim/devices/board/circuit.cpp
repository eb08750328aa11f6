#include "Vicebreaker.h"
#include "sim/devices/board/verilated_circuit.hpp"

namespace gammatwin::board {

std::unique_ptr<Circuit> make_icebreaker() {
  return std::make_unique<VerilatedCircuit<Vicebreaker>>();
}

}  // namespace gammatwin::board
