#pragma once

#include <chrono>

#include <gammatwin/internal/register_map.hpp>

namespace gammatwin {

/// Which of a chip's optional inputs a device has, and which of its outputs it shows.
struct Connections {
  bool dvdd = true;
  bool avdd_on = true;
  bool avdd_burn = true;
  bool heat = true;
  bool a0 = true;
  bool ce = true;
  bool ctl = true;          ///< its levels low, mid and high
  bool ctl_program = true;  ///< those above DVDD
  WordSet codes = 0;
  WordSet switches = 0;  ///< whether the output is on
};

/// What is judged beside the acknowledges and the silence of SDA. Leaving an aspect out lets a
/// check of one behaviour pass over a fault in another.
struct Aspects {
  bool codes = true;          ///< in reads and on the outputs
  bool factory_codes = true;  ///< also where the code to expect is the word's factory value
  bool switches = true;       ///< whether the outputs are on
  bool open_drain = true;     ///< BUS-1
  bool sda_window = true;     ///< BUS-4
  bool output_delay = true;   ///< BUS-6
  bool one_instant = true;    ///< M72-5

  using Aspect = bool Aspects::*;
};

/// How long a device may take over its power-up load where the datasheet gives no limit: forty
/// times the longest that any of them calls typical.
inline constexpr std::chrono::milliseconds unstated_load_limit{10};

/// How long it may take to follow a supply, the temperature or CTL. No datasheet says.
inline constexpr std::chrono::microseconds input_delay{100};

}  // namespace gammatwin
