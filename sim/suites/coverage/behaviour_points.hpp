#pragma once

#include <span>
#include <variant>
#include <vector>

#include <gammatwin/internal/chip_event.hpp>

namespace gammatwin::coverage {

using detail::BusStage;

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
  WordSet words = 0;

  bool in(BusStage stage) const { return chip.bus.stage == stage; }
  bool in(Phase phase) const { return chip.state.phase == phase; }
  bool own_address() const {
    return in(BusStage::address) && value >> 1 == bus_address(chip.config);
  }
  bool of_vcom() const { return contains(words, chip.map->vcom); }
  Code sent() const { return chip.map->family->code_in(value); }
  Code vcom() const { return chip.state.registers[chip.map->vcom]; }
  bool vcom_outside_window() const { return !chip.map->window(chip.state).holds(vcom()); }
  int burns() const { return chip.state.mtp[first_of(words)].burns; }
  int rated() const { return chip.map->part->rated_burns; }
};

// Short names for the tables of points.
using M = const Moment&;
using Did = ChipEvent::Kind;

using Trigger = std::variant<Stimulus, ChipEvent::Kind>;

/// One case of a numbered behaviour.
struct Point {
  const char* behaviour;
  const char* name;
  Trigger trigger;
  bool (*holds)(const Moment&) = nullptr;         ///< none: whenever the trigger comes
  bool (*applies)(const RegisterMap&) = nullptr;  ///< none: to every family that lists it
};

/// The points of each family's own protocol.
std::span<const Point> max9660_points();
std::span<const Point> max9665_points();
std::span<const Point> max9672_points();

/// Those, and the ones that the family shares with others.
std::vector<Point> behaviour_points(Family family);

}  // namespace gammatwin::coverage
