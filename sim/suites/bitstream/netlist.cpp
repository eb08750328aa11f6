// scripts/bitstream compiles this with a Verilated netlist into a library for check_bitstream.

#include "Vnetlist.h"
#include "sim/devices/board/verilated_circuit.hpp"

extern "C" gammatwin::board::Circuit* new_circuit() {
  return new gammatwin::board::VerilatedCircuit<Vnetlist>;
}
