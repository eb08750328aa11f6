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

bool GreyZone::move(Time time, Wire& wire, const Wire& other) {
  bool doubtful = time <= noisy_until_;
  if (const Duration width = time - wire.last_move; width <= longest_doubtful_pulse) {
    const Duration clear_before = wire.last_move - std::max(wire.move_before, other.last_move);
    doubtful = doubtful || width > longest_spike || clear_before <= spike_clearance;
    wire.pulse_ended = time;
    noisy_until_ = time + spike_clearance;
  }
  wire.level = !wire.level;
  wire.move_before = std::exchange(wire.last_move, time);
  return doubtful;
}

bool GreyZone::on_pins(Time time, Pins pins) {
  const bool scl_doubtful = pins.scl != scl_.level && move(time, scl_, sda_);
  if (pins.sda == sda_.level) return scl_doubtful;
  // Short SDA pulses are normal under a low clock: the host lets go just before the chip pulls.
  const bool began_before_fall = sda_.last_move <= scl_.last_move;
  const bool sda_doubtful = move(time, sda_, scl_);
  if (scl_doubtful || !sda_doubtful) return scl_doubtful;
  const bool follows_scl_spike = time - scl_.pulse_ended <= spike_clearance;
  return scl_.level || began_before_fall || follows_scl_spike;
}

bool GreyZone::on_edge(const Edge& edge) {
  const Time time = edge.time;
  if (edge.kind == Edge::Kind::clock_rise) {
    rise_ = time;
    return time - fall_ < shortest_low || time - data_ < data_setup;
  }
  const bool crowds_condition = time - condition_ < condition_hold;
  if (edge.kind == Edge::Kind::clock_fall) {
    fall_ = time;
    return crowds_condition;
  }
  (edge.kind == Edge::Kind::data ? data_ : condition_) = time;
  // Only an SDA edge under a high clock can come this soon after the rise.
  return crowds_condition || time - rise_ < spike_clearance;
}

}  // namespace gammatwin
