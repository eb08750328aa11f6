#pragma once

#include <span>
#include <variant>

#include "cpp/model/witness.hpp"

namespace gammatwin::coverage {

/// What happens at the pins. The comments say what `Moment::value` holds.
enum class Stimulus : std::uint8_t {
  start,  ///< the bits that it drops
  stop,   ///< the same
  ignored_stop,
  byte,       ///< the byte; `Moment::address` counts those before it in its message
  ack,        ///< 1 if SDA is low
  scl_spike,  ///< the level of the spike
  sda_spike,  ///< the same
  sda_leads,  ///< nanoseconds by which a data edge came before SCL fell
  set_up,     ///< nanoseconds by which a data edge came before SCL rose
  chip_bit,   ///< the chip moved SDA, in a low time of this many nanoseconds
  stuck_clock,
  left_grey_zone,
  inputs_changed,  ///< seen after the chip has sensed it; 1 if the chip was hot before
};

/// A stimulus that a chip is about to take, or something that it has just done.
struct Moment {
  const detail::Chip& chip;
  int value = 0;
  std::uint8_t address = 0;
  detail::WordSet words = 0;
};

using Trigger = std::variant<Stimulus, detail::Note::Kind>;

/// One case of a numbered behaviour.
struct Point {
  const char* behaviour;
  const char* name;
  unsigned families;  ///< bit i stands for the i-th `Family`
  Trigger trigger;
  bool (*holds)(const Moment&) = nullptr;  ///< none: whenever the trigger comes

  bool applies_to(Family family) const { return (families >> static_cast<int>(family) & 1U) != 0; }
};

std::span<const Point> behaviour_points();

}  // namespace gammatwin::coverage
