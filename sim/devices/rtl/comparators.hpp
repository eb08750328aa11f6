#pragma once

#include <cstdint>

#include <gammatwin/state.hpp>

namespace gammatwin {

/// The analog front end that a core lacks: each member is one of its input bits.
struct Comparators {
  bool dvdd_ok, avdd_on, avdd_burn, hot, cool, ctl_low, ctl_high, ctl_ramp, ctl_vpp;
};

inline Comparators compare(Family family, const Environment& environment) {
  const bool is_max9660 = family == Family::max9660;
  const std::int64_t dvdd = environment.dvdd.microvolts;
  const std::int64_t ctl = environment.ctl ? environment.ctl->microvolts : dvdd / 2;
  const bool vpp = ctl >= millivolts(15'000).microvolts;
  const bool ramp = vpp || ctl > dvdd + millivolts(500).microvolts;
  return {.dvdd_ok = environment.dvdd >= millivolts(2'400),
          .avdd_on = environment.avdd >= millivolts(is_max9660 ? 7'000 : 8'000),
          .avdd_burn = environment.avdd >= millivolts(is_max9660 ? 8'000 : 15'000),
          .hot = environment.temperature >= celsius(165),
          .cool = environment.temperature <= celsius(150),
          .ctl_low = !ramp && 100 * ctl < 36 * dvdd,
          .ctl_high = ramp || 100 * ctl > 66 * dvdd,
          .ctl_ramp = ramp,
          .ctl_vpp = vpp};
}

}  // namespace gammatwin
