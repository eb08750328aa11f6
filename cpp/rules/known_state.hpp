#pragma once

#include <cstddef>
#include <cstdint>

#include <gammatwin/state.hpp>

namespace gammatwin {

/// The parts of a `ChipState` that a recording has not shown. Bit i stands for word i.
struct Unknown {
  std::uint32_t registers = 0;
  std::uint32_t dacs = 0;
  std::uint32_t mtp = 0;    ///< the codes
  std::uint32_t burns = 0;  ///< the counts; their increase during the run is known all the same

  static bool has(std::uint32_t words, std::size_t word) { return (words >> word & 1U) != 0; }
};

/// What is known of a chip at one moment.
struct KnownState {
  ChipState state;
  Unknown unknown;
};

}  // namespace gammatwin
