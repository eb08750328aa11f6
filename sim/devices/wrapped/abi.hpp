#pragma once

// What a file from `gammatwin wrap` offers. It is compiled on the user's machine, with any
// compiler, so this header stands alone. Users keep such files: a change here needs a new
// `entry_name`.

#include <array>
#include <cstddef>
#include <cstdint>

namespace gammatwin::abi {

inline constexpr const char* entry_name = "gammatwin_design_1";

/// The optional ports. The inputs among them, and the two lines, are also the bits of `set_inputs`.
enum Port : std::uint8_t {
  scl,
  sda,
  dvdd_ok,
  avdd_on,
  avdd_burn,
  hot,
  cool,
  a0,
  ce,
  ctl_low,
  ctl_high,
  ctl_ramp,
  ctl_vpp,
  outputs_on,
};

inline constexpr std::size_t most_gamma = 16;

/// The `outputs` port of the Verilog shell, from its lowest bits up. What is not connected is zero.
struct Outputs {
  enum Flag : std::uint8_t { pulls_sda = 1, drives_sda_high = 2, drives_scl = 4, on = 8 };

  std::uint32_t flags;
  std::uint16_t gamma_on;
  std::uint16_t vcom;
  std::array<std::uint16_t, most_gamma> gamma;
};

/// One copy of the design. Its clock starts low.
struct Instance {
  Outputs outputs;
  /// Why it has stopped for good, to follow "the design ", or null.
  const char* error;
  /// All that it remembers, if `Design::never_idle` is null.
  const std::byte* memory;
  std::size_t memory_size;
};

struct Design {
  const char* top;
  std::int64_t clock_hz;
  std::uint32_t ports;  ///< a bit for each `Port` that is connected
  int vcom_bits;        ///< these three are zero for what is not connected
  int gamma_codes;
  int gamma_switches;
  /// Why the same memory and inputs may not lead to the same future, or null.
  const char* never_idle;

  Instance* (*create)(std::uint32_t inputs);
  void (*destroy)(Instance*);
  void (*set_inputs)(Instance*, std::uint32_t inputs);
  /// Gives up to `edges` clock edges, rising and falling, and says how many. It stops at one that
  /// changes `outputs` or sets `error`.
  std::int64_t (*clock)(Instance*, std::int64_t edges);
};

}  // namespace gammatwin::abi
