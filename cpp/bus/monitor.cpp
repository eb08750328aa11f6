#include "cpp/bus/monitor.hpp"

#include <algorithm>

namespace gammatwin {

Monitor::Monitor(Observer& sink, Pins initial, MonitorLimits limits)
    : sink_(sink),
      limits_(limits),
      scl_{initial.scl, initial.scl},
      sda_{initial.sda, initial.sda} {}

[[gnu::flatten]] void Monitor::report_next() {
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

void Monitor::clock_rose(Time time) {
  scl_.accept();
  if (clocks_ >= 0) clocks_ = clocks_ == 9 ? 1 : clocks_ + 1;
  sink_.on_edge({Edge::Kind::clock_rise, time, clocks_});
  if (clocks_ == 9) {
    sink_.on_bus({BusEvent::Kind::ack, time, static_cast<std::uint8_t>(!sda_.filtered)});
  } else {
    shifted_ = static_cast<std::uint8_t>(shifted_ << 1 | static_cast<int>(sda_.filtered));
  }
}

void Monitor::clock_fell(Time time) {
  scl_.accept();
  started_in_pulse_ = false;
  if (condition_ != never) sink_.on_edge({Edge::Kind::data, condition_});
  condition_ = never;
  if (clocks_ == 8) sink_.on_bus({BusEvent::Kind::byte, time, shifted_});
  sink_.on_edge({Edge::Kind::clock_fall, time, clocks_});
}

void Monitor::data_moved(Time time) {
  if (condition_ != never) confirm_condition();
  sda_.accept();
  if (scl_.filtered) {
    condition_ = time;
  } else {
    sink_.on_edge({Edge::Kind::data, time});
  }
}

[[gnu::noinline]] void Monitor::confirm_condition() {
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
