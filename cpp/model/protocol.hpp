#pragma once

#include <cstdint>

#include <gammatwin/detail/chip.hpp>

namespace gammatwin::detail {

/// What one family does with the data bytes of a message.
struct Protocol {
  /// Whether a written byte is acknowledged.
  bool (*accepts)(const Chip& chip, std::uint8_t value);
  /// An acknowledged byte takes effect.
  void (*write)(Chip& chip, Time time, std::uint8_t value);
  /// The byte that a read gives next.
  std::uint8_t (*peek)(const Chip& chip);
  /// That byte has been read.
  void (*read)(Chip& chip, std::uint8_t value);
  /// Whether a burn shuts the chip off from the bus.
  bool deaf_while_burning;
};

extern const Protocol max9660_protocol;
extern const Protocol max9665_protocol;
extern const Protocol max9672_protocol;

}  // namespace gammatwin::detail
