#include "sim/hosts/port/sda_forecast.hpp"

#include <algorithm>

namespace gammatwin::port {
namespace {

// After a fall of SCL (BUS-4).
constexpr Duration earliest_answer{300};
constexpr Duration latest_answer{900};
// After a fault or a change of the supplies.
constexpr Duration latest_reaction{3'000};

constexpr int data_bits = 8;

}  // namespace

SdaForecast::SdaForecast(Bench& bench) : bench_(bench) { bench.attach(*this); }

void SdaForecast::on_host_fall() { host_fell_at_ = bench_.now(); }

Time SdaForecast::steady_until() const {
  const Time now = bench_.now();
  Time until = never;
  if (now < host_fell_at_ + earliest_answer) until = host_fell_at_ + earliest_answer;
  if (const Time next = std::max({window_.opens, bench_.next_activity(), now + Duration{1}});
      next <= window_.closes) {
    until = std::min(until, next);
  }
  // On a resting bus, no supply and no spike makes a chip pull.
  if (bench_.in_transfer() || bench_.chips_pull_sda()) {
    until = std::min(until, bench_.next_scheduled());
  }
  return until;
}

int SdaForecast::free_falls() const {
  const bool is_settled =
      bench_.now() >= std::max(window_.closes, host_fell_at_ + earliest_answer) ||
      steady_until() == never;
  if (!is_settled || chip_sends_ || bench_.chips_pull_sda()) return 0;
  // The next to matter is the one after an eighth bit. A START only puts that off.
  if (clocks_ == data_bits) return data_bits;
  return data_bits - 1 - (clocks_ < data_bits ? clocks_ : 0);
}

void SdaForecast::on_edge(const Edge& edge) {
  if (edge.kind != Edge::Kind::clock_fall) return;
  host_fell_at_ = long_ago;
  clocks_ = std::max(edge.clocks, 0);
  if (clocks_ == data_bits || chip_sends_ || bench_.chips_pull_sda()) {
    window_ = widened(edge.time, earliest_answer, latest_answer);
  }
}

void SdaForecast::on_bus(const BusEvent& event) {
  using enum BusEvent::Kind;
  if (event.kind == byte) {
    if (at_address_) chip_sends_ = (event.value & 1) != 0;
    at_address_ = false;
  } else if (event.kind == ack) {
    if (event.value == 0) chip_sends_ = false;
  } else if (event.kind != ignored_stop) {
    at_address_ = event.kind == start;
    chip_sends_ = false;
    clocks_ = 0;
  }
}

void SdaForecast::on_environment(Time time, const Environment& /*environment*/) {
  if (bench_.chips_pull_sda()) window_ = widened(time, {}, latest_reaction);
}

void SdaForecast::on_fault(Time time, std::size_t /*chip*/, Fault /*fault*/) {
  window_ = widened(time, {}, latest_reaction);
}

SdaForecast::Window SdaForecast::widened(Time cause, Duration earliest, Duration latest) const {
  const bool is_open = bench_.now() < window_.closes;
  return {std::min(is_open ? window_.opens : never, cause + earliest),
          std::max(window_.closes, cause + latest)};
}

}  // namespace gammatwin::port
