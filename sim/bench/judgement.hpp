#pragma once

#include <optional>
#include <string>
#include <vector>

#include <gammatwin/internal/register_map.hpp>

#include "sim/bench/lockstep/mismatch.hpp"

namespace gammatwin {

/// What has been made so far of a device that is held to the datasheet, and not to our choices.
struct Judgement {
  /// Where the device and the model part ways at a point that the datasheet leaves open.
  struct Reading {
    std::string point;  ///< "burn-scope"
    Time time;
    std::string difference;
  };

  std::optional<Mismatch> mismatch;
  std::vector<Reading> readings;  ///< the first of each point
  /// Those that the traffic has run into, so that some of what followed could not have failed.
  std::vector<std::string_view> open_points;
  /// The inputs that have changed on the bench, but have no port on the device: "AVDD".
  std::vector<std::string> unexercised;

  // The outputs whose code, and whose being on or off, the device shows. All else in its state is
  // the model's.
  WordSet shown_codes = 0;
  WordSet shown_switches = 0;
};

}  // namespace gammatwin
