#include "sim/bench/lockstep/grey_zone.hpp"

#include <algorithm>
#include <utility>

namespace gammatwin {
namespace {

constexpr Duration longest_spike{50};
constexpr Duration longest_doubtful_pulse{200};
constexpr Duration spike_clearance{250};
constexpr Duration condition_hold{600};
constexpr Duration data_setup{100};
// A chip may take 900 ns to move SDA (BUS-4), which must then be set up.
constexpr Duration shortest_low = Duration{900} + data_setup;

}  // namespace

bool GreyZone::noisy(Time time, Wire& wire, const Wire& other) {
  const Duration width = time - wire.moved;
  bool doubtful = time - std::max(wire.noise_ended, other.noise_ended) <= spike_clearance;
  if (width <= longest_doubtful_pulse) {
    const Time neighbour = std::max(wire.moved_before, other.moved);
    doubtful = doubtful || width > longest_spike || wire.moved - neighbour <= spike_clearance;
    wire.noise_ended = time;
  }
  wire.level = !wire.level;
  wire.moved_before = std::exchange(wire.moved, time);
  return doubtful;
}

bool GreyZone::on_pins(Time time, Pins pins) {
  bool doubtful = pins.scl != scl_.level && noisy(time, scl_, sda_);
  if (pins.sda != sda_.level) {
    // Short SDA pulses are normal under a low clock: the host lets go just before the chip pulls.
    const bool matters = scl_.level || sda_.moved < scl_.moved + Duration{1} ||
                         time - scl_.noise_ended <= spike_clearance;
    const bool noise = noisy(time, sda_, scl_);
    doubtful = doubtful || (noise && matters);
  }
  return doubtful;
}

bool GreyZone::on_edge(const Edge& edge) {
  switch (edge.kind) {
    case Edge::Kind::clock_rise:
      rose_ = edge.time;
      return rose_ - fell_ < shortest_low || rose_ - data_ < data_setup;
    case Edge::Kind::clock_fall:
      fell_ = edge.time;
      return fell_ - condition_ < condition_hold;
    case Edge::Kind::data:
      data_ = edge.time;
      break;
    case Edge::Kind::start:
    case Edge::Kind::stop:
      if (edge.time - std::exchange(condition_, edge.time) < condition_hold) return true;
      break;
  }
  // Only an SDA edge under a high clock can come this soon after the rise.
  return edge.time - rose_ < spike_clearance ||
         (edge.kind == Edge::Kind::data && edge.time - condition_ < condition_hold);
}

}  // namespace gammatwin
