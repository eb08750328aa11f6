#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sim/suites/coverage/behaviour_points.hpp"

namespace gammatwin::coverage {

/// One thing that a regression should see a family's core do.
struct Bin {
  Family family;
  bool is_cross;
  std::string name;  ///< "max9660 BUS-9: repeated START", "max9672-4 STOP: read, clock 3"
};

const std::vector<Bin>& all_bins();

/// How often each of `all_bins` was hit.
using Hits = std::vector<std::uint64_t>;

/// What is crossed with each state and bit position.
enum class Cut : std::uint8_t { start, stop, power_loss };

/// What a chip is doing during a clock. Being busy outranks its part in the message.
enum class Activity : std::uint8_t { address, write, read, ignoring, loading, burning };

/// The index of a cross in `all_bins`, if it can happen. `clocks` is as in `Edge`.
std::optional<std::size_t> cross_bin(Family family, Cut cut, Activity activity, int clocks);

struct PointBin {
  Point point;
  std::size_t bin;  ///< its index in `all_bins`
};

/// The family's behaviour points that have this trigger.
std::span<const PointBin> behaviour_bins(Family family, Trigger trigger);

}  // namespace gammatwin::coverage
