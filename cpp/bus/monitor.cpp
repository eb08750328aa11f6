#include "cpp/bus/monitor.hpp"

#include <algorithm>

namespace gammatwin {

Monitor::Monitor(Observer& sink, Pins initial, MonitorLimits limits)
    : sink_(sink),
      limits_(limits),
      scl_{initial.scl, initial.scl},
      sda_{initial.sda, initial.sda} {}

void Monitor::sample(Time time, Pins pins) {
  advance(time);
  if (pins.scl != scl_.raw) toggle(scl_, time);
  if (pins.sda != sda_.raw) toggle(sda_, time);
  plan();
}

inline void Monitor::toggle(Wire& wire, Time time) const {
  wire.raw = !wire.raw;
  wire.since = time;
  wire.certain_at = wire.raw == wire.filtered ? never : time + limits_.spike + Duration{1};
}

inline Time Monitor::condition_certain_at() const {
  const Time hold_ends = condition_ + limits_.hold;
  const bool clock_may_be_falling = !scl_.raw && scl_.since <= hold_ends;
  return clock_may_be_falling ? never : hold_ends + Duration{1};
}

inline void Monitor::plan() {
  deadline_ = std::min(scl_.certain_at, sda_.certain_at);
  if (condition_ != never) deadline_ = std::min(deadline_, condition_certain_at());
}

void Monitor::report_next() {
  // When both lines are due, SDA comes after a falling clock and before a rising one.
  const bool clock_due = scl_.certain_at == deadline_;
  if (condition_ != never && condition_certain_at() == deadline_) {
    confirm_condition();
  } else if (clock_due && scl_.filtered) {
    clock_fell(scl_.since);
  } else if (sda_.certain_at == deadline_) {
    data_moved(sda_.since);
  } else {
    clock_rose(scl_.since);
  }
  plan();
}

inline void Monitor::clock_rose(Time time) {
  scl_.accept();
  if (clocks_ >= 0) clocks_ = clocks_ == 9 ? 1 : clocks_ + 1;
  sink_.on_edge({Edge::Kind::clock_rise, time, clocks_});
  if (clocks_ == 9) {
    sink_.on_bus({BusEvent::Kind::ack, time, static_cast<std::uint8_t>(!sda_.filtered)});
  } else {
    shifted_ = static_cast<std::uint8_t>(shifted_ << 1 | static_cast<int>(sda_.filtered));
  }
}

inline void Monitor::clock_fell(Time time) {
  scl_.accept();
  started_in_pulse_ = false;
  if (condition_ != never) sink_.on_edge({Edge::Kind::data, condition_});
  condition_ = never;
  if (clocks_ == 8) sink_.on_bus({BusEvent::Kind::byte, time, shifted_});
  sink_.on_edge({Edge::Kind::clock_fall, time, clocks_});
}

inline void Monitor::data_moved(Time time) {
  if (condition_ != never) confirm_condition();
  sda_.accept();
  if (scl_.filtered) {
    condition_ = time;
  } else {
    sink_.on_edge({Edge::Kind::data, time});
  }
}

void Monitor::confirm_condition() {
  const Time time = condition_;
  condition_ = never;
  // The clock pulse that carries the condition is no bit.
  const auto dropped = static_cast<std::uint8_t>(clocks_ == 9 ? 0 : std::max(clocks_ - 1, 0));
  sink_.on_edge({sda_.filtered ? Edge::Kind::stop : Edge::Kind::start, time});
  if (!sda_.filtered) {
    clocks_ = 0;
    started_in_pulse_ = true;
    sink_.on_bus({BusEvent::Kind::start, time, dropped});
  } else if (started_in_pulse_) {
    sink_.on_bus({BusEvent::Kind::ignored_stop, time});
  } else {
    clocks_ = -1;
    sink_.on_bus({BusEvent::Kind::stop, time, dropped});
  }
}

}  // namespace gammatwin
