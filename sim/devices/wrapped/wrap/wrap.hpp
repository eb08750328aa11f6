#pragma once

#include <filesystem>

#include "sim/devices/wrapped/wrap/wiring.hpp"

namespace gammatwin::wrap {

struct Options {
  std::string top;
  std::int64_t clock_hz = 0;
  std::vector<std::string> ports;                ///< "reset_n=por_n"
  std::vector<std::string> ties;                 ///< "test_mode=1"
  std::vector<std::string> parameters;           ///< "CLK_HZ=20000000"
  std::vector<std::string> verilator_arguments;  ///< with the source files
  std::filesystem::path output;
};

/// Compiles the design into a file for `Design`, with Verilator and the C++ compiler. Throws
/// `InputError`, and then leaves the output as it was.
Wiring compile(const Options& options);

}  // namespace gammatwin::wrap
