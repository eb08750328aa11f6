#include "cpp/scenario/loop_budget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"

namespace gammatwin {
namespace {

/// The time that a line states. The bench holds the rest to the limit as it passes.
Duration stated_time(const Step& step) {
  if (const auto* wait = std::get_if<step::Wait>(&step)) return wait->duration;
  if (const auto* pulse = std::get_if<step::CtlPulse>(&step)) return pulse->width;
  if (const auto* ramp = std::get_if<step::CtlRamp>(&step)) return ramp->duration;
  return Duration::zero();
}

std::size_t data_size(const Step& step) {
  if (const auto* bits = std::get_if<step::Bits>(&step)) return bits->levels.size() / 8;
  std::size_t size = 0;
  if (const auto* transfer = std::get_if<step::Transfer>(&step)) {
    for (const Request& request : transfer->requests) size += request.bytes.size();
  }
  return size;
}

}  // namespace

void LoopBudget::add(const Line& line) {
  const double plays = loops_.empty() ? 1 : loops_.back().plays;
  if (const auto* repeat = std::get_if<step::Repeat>(&line.step)) {
    if (loops_.size() == limits::nesting) {
      throw InputError(fmt::format("loops are nested past the limit of {}; is an 'end' missing?",
                                   limits::nesting));
    }
    // The player walks once through a loop of 0 to find its end.
    loops_.push_back({line.number, plays * std::max(static_cast<double>(repeat->count), 1.0)});
  } else if (std::holds_alternative<step::End>(line.step)) {
    if (loops_.empty()) throw InputError("'end' has no 'repeat' before it; remove it or add one");
    loops_.pop_back();
  }

  const std::size_t data = data_size(line.step);
  data_bytes_ += data;
  steps_ += plays * static_cast<double>(1 + data);
  nanoseconds_ += plays * static_cast<double>(stated_time(line.step).count());
  if (++lines_ > limits::scenario_lines || data_bytes_ > limits::scenario_size) {
    throw InputError(fmt::format(
        "the scenario is past the limit of {} MiB of data or {} steps; split it or use 'repeat'",
        limits::scenario_size >> 20, limits::scenario_lines));
  }
  if (nanoseconds_ > static_cast<double>(limits::simulated_time.count())) {
    throw InputError(
        "the waits add up to more than the limit, a year of simulated time; check the units and "
        "the repeat counts");
  }
  if (steps_ > static_cast<double>(limits::played_steps)) {
    throw InputError(fmt::format(
        "the loops add up to more than the limit of {} steps and bytes; lower a repeat count",
        limits::played_steps));
  }
}

std::optional<int> LoopBudget::open_loop() const {
  return loops_.empty() ? std::nullopt : std::optional{loops_.back().line};
}

}  // namespace gammatwin
