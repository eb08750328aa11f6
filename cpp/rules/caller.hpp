#pragma once

#include <cstdint>
#include <optional>

#include <gammatwin/units.hpp>

namespace gammatwin {

/// What an operating system knows about a transfer, and the wire does not show.
struct Caller {
  std::int64_t process = 0;
  std::int64_t thread = 0;
  /// In real time only: how much of the run so far a faster machine would have taken too.
  std::optional<Duration> waited{};
};

}  // namespace gammatwin
