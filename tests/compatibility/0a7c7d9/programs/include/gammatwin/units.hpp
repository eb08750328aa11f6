#pragma once

#include <chrono>
#include <compare>
#include <cstdint>

namespace gammatwin {

using Duration = std::chrono::nanoseconds;

/// A moment, counted from the start of the run or the recording.
using Time = Duration;

/// The deadline of a timer that is not running.
inline constexpr Time never = Time::max();

/// A DAC code: 7 bits on the MAX9660, 10 bits on the other parts.
struct Code {
  std::uint16_t value = 0;
  friend constexpr auto operator<=>(Code, Code) = default;
};

struct Voltage {
  std::int32_t microvolts = 0;
  friend constexpr auto operator<=>(Voltage, Voltage) = default;
};

struct Temperature {
  std::int32_t millidegrees = 0;
  friend constexpr auto operator<=>(Temperature, Temperature) = default;
};

constexpr Voltage millivolts(std::int32_t count) { return {count * 1000}; }
constexpr Temperature celsius(std::int32_t degrees) { return {degrees * 1000}; }

}  // namespace gammatwin
