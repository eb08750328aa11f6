#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <gammatwin/internal/family.hpp>
#include <gammatwin/state.hpp>

namespace gammatwin {

/// The analog front end that a core lacks: each member is one of its input bits.
struct Comparators {
  bool dvdd_ok, avdd_on, avdd_burn, hot, cool, ctl_low, ctl_high, ctl_ramp, ctl_vpp;
};

struct AvddThresholds {
  Voltage on, burn;
};

/// By family. They are part of the RTL's reading of the datasheets, so the model's are not used.
inline constexpr std::array avdd_thresholds{AvddThresholds{millivolts(7'000), millivolts(8'000)},
                                            AvddThresholds{millivolts(8'000), millivolts(15'000)},
                                            AvddThresholds{millivolts(8'000), millivolts(15'000)}};
static_assert(avdd_thresholds.size() == all_families.size(), "each family needs its thresholds");

inline Comparators compare(Family family, const Environment& environment) {
  const AvddThresholds& avdd = avdd_thresholds[static_cast<std::size_t>(family)];
  const std::int64_t dvdd = environment.dvdd.microvolts;
  const std::int64_t ctl = environment.ctl ? environment.ctl->microvolts : dvdd / 2;
  const bool vpp = ctl >= millivolts(15'000).microvolts;
  const bool ramp = vpp || ctl > dvdd + millivolts(500).microvolts;
  return {.dvdd_ok = environment.dvdd >= millivolts(2'400),
          .avdd_on = environment.avdd >= avdd.on,
          .avdd_burn = environment.avdd >= avdd.burn,
          .hot = environment.temperature >= celsius(165),
          .cool = environment.temperature <= celsius(150),
          .ctl_low = !ramp && 100 * ctl < 36 * dvdd,
          .ctl_high = ramp || 100 * ctl > 66 * dvdd,
          .ctl_ramp = ramp,
          .ctl_vpp = vpp};
}

}  // namespace gammatwin
