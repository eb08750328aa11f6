#pragma once

#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {

/// A testbench, compiled once in a folder of its own.
class Simulation {
 public:
  /// `preamble` is Verilog that comes first. `arguments` are for the shell, and name the files.
  Simulation(const std::string& simulator, const std::string& preamble,
             const std::string& arguments);

  /// Runs "`runner` SIMULATION `arguments`". All that it prints is in `out`.
  Outcome run(const std::string& runner, const std::string& arguments = "") const;

 private:
  Sandbox box_;
  std::string command_;
};

}  // namespace gammatwin::test
