#pragma once

#include <cstdint>

namespace gammatwin {

/// What came of clocking a core.
struct Clocked {
  std::int64_t cycles;
  bool outputs_changed;  ///< in the last of them. `quiet_o` does not count
};

}  // namespace gammatwin
