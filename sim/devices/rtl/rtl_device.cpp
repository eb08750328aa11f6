#include "sim/devices/rtl/rtl_device.hpp"

#include <stdexcept>

#include "sim/devices/rtl/core_device.hpp"
#include "verilated_cores.h"

namespace gammatwin {
namespace {

template <typename Core, int Mhz>
std::unique_ptr<Device> make_core(const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                  const RtlOptions& options) {
  return std::make_unique<CoreDevice<Core, Mhz>>(shared_context(), chip, mtp, options);
}

template <int Mhz, typename Max9660, typename Max9665, typename Max9672>
std::unique_ptr<Device> make_family(const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                    const RtlOptions& options) {
  const Family family = info(chip.part).family;
  if (family == Family::max9660) return make_core<Max9660, Mhz>(chip, mtp, options);
  if (family == Family::max9665) return make_core<Max9665, Mhz>(chip, mtp, options);
  return make_core<Max9672, Mhz>(chip, mtp, options);
}

}  // namespace

std::unique_ptr<Device> make_rtl_device(const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                        const RtlOptions& options) {
  switch (options.clock_mhz) {
    case 12:
      return make_family<12, Vmax9660_12, Vmax9665_12, Vmax9672_12>(chip, mtp, options);
    case 48:
      return make_family<48, Vmax9660_48, Vmax9665_48, Vmax9672_48>(chip, mtp, options);
    case 100:
      return make_family<100, Vmax9660_100, Vmax9665_100, Vmax9672_100>(chip, mtp, options);
    default:
      throw std::invalid_argument("the RTL is built for 12, 48 and 100 MHz");
  }
}

}  // namespace gammatwin
