#pragma once

#include <cstddef>

#include <gammatwin/part.hpp>

namespace gammatwin {

/// How a family's core numbers its words (docs/cores.md).
template <Family>
struct CoreLayout;

template <>
struct CoreLayout<Family::max9660> {
  /// The word of the lowest bit of `outputs_on_o`.
  static constexpr std::size_t first_output = 0;
  /// The core's number for an index of `PartInfo::words`.
  static std::size_t word_number(const PartInfo& /*part*/, std::size_t index) { return index; }
};

template <>
struct CoreLayout<Family::max9665> {
  static constexpr std::size_t first_output = 2;
  static std::size_t word_number(const PartInfo& /*part*/, std::size_t index) { return index; }
};

template <>
struct CoreLayout<Family::max9672> {
  static constexpr std::size_t first_output = 0;
  /// VCOM and its limits are the last three of 19, however many gamma channels the part has.
  static std::size_t word_number(const PartInfo& part, std::size_t index) {
    return part.words[index].kind == WordKind::gamma ? index : index + 19 - part.words.size();
  }
};

}  // namespace gammatwin
