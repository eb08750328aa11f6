#include "sim/devices/rtl/rtl_device.hpp"

#include <stdexcept>

#include "sim/devices/rtl/core_device.hpp"
#include "verilated_cores.h"

namespace gammatwin {
namespace {

/// Makes whichever of the cores is of the chip's family.
template <int Mhz, typename... Cores>
std::unique_ptr<Device> make_core(const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                  const RtlOptions& options) {
  static_assert(sizeof...(Cores) == all_families.size(), "each family needs a core");
  std::unique_ptr<Device> device;
  const auto make_if_fitting = [&]<typename Core>() {
    if (Core::family != info(chip.part).family) return;
    device = std::make_unique<CoreDevice<Core, Mhz>>(shared_context(), chip, mtp, options);
  };
  (make_if_fitting.template operator()<Cores>(), ...);
  return device;
}

}  // namespace

std::unique_ptr<Device> make_rtl_device(const ChipConfig& chip, const std::optional<Mtp>& mtp,
                                        const RtlOptions& options) {
  switch (options.clock_mhz) {
    case 12:
      return make_core<12, Vmax9660_12, Vmax9665_12, Vmax9672_12>(chip, mtp, options);
    case 48:
      return make_core<48, Vmax9660_48, Vmax9665_48, Vmax9672_48>(chip, mtp, options);
    case 100:
      return make_core<100, Vmax9660_100, Vmax9665_100, Vmax9672_100>(chip, mtp, options);
    default:
      throw std::invalid_argument("the RTL is built for 12, 48 and 100 MHz");
  }
}

}  // namespace gammatwin
