#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gammatwin::wrap {

/// A port of the user's top module.
struct Port {
  enum class Direction : std::uint8_t { input, output, inout };

  std::string name;
  Direction direction;
  int bits;
  int elements = 0;  ///< of an unpacked array, each of `bits` bits
};

/// The ports that Verilator declares in a model's header. No other list of them has kept its form
/// from one version to the next.
std::vector<Port> ports_in(std::string_view header);

}  // namespace gammatwin::wrap
