#include "sim/suites/coverage/bins.hpp"

#include <fmt/format.h>

#include <array>

namespace gammatwin::coverage {
namespace {

constexpr std::array cut_names{"START", "STOP", "power loss"};
constexpr std::array activity_names{"address", "write", "read", "ignoring", "loading", "burning"};
constexpr int bus_idle = -1;
constexpr std::size_t positions = 11;  // an idle bus, a START's own pulse, and nine clocks

bool can_happen(Cut cut, Activity activity, int clocks) {
  const bool busy = activity == Activity::loading || activity == Activity::burning;
  if (clocks == bus_idle) return busy || activity == Activity::ignoring;
  if (clocks == 0) return busy || activity == Activity::address;
  // No host can make a START or STOP while the chip holds SDA low to acknowledge.
  const bool acknowledging =
      clocks == 9 && (activity == Activity::address || activity == Activity::write);
  return !acknowledging || cut == Cut::power_loss;
}

std::string position_name(int clocks) {
  if (clocks == bus_idle) return "bus idle";
  return clocks == 0 ? "in a START's pulse" : fmt::format("clock {}", clocks);
}

constexpr std::size_t kinds_per_trigger = 32;

std::size_t slot_of(Trigger trigger) {
  return trigger.index() * kinds_per_trigger +
         std::visit([](auto kind) { return static_cast<std::size_t>(kind); }, trigger);
}

struct Layout {
  using ByTrigger = std::array<std::vector<PointBin>, 2 * kinds_per_trigger>;
  using Indices = std::vector<std::optional<std::size_t>>;

  std::vector<Bin> bins;
  // By family.
  std::array<ByTrigger, all_families.size()> behaviours;
  std::array<Indices, all_families.size()> crosses;

  Layout() {
    for (const Family family : all_families) {
      for (const Point& point : behaviour_points(family)) {
        behaviours[static_cast<std::size_t>(family)]
            .at(slot_of(point.trigger))
            .push_back({point, bins.size()});
        bins.push_back({family, false,
                        fmt::format("{} {}: {}", info(family).name, point.behaviour, point.name)});
      }
      for (std::size_t cut = 0; cut < cut_names.size(); ++cut) add_crosses(family, cut);
    }
  }

  void add_crosses(Family family, std::size_t cut) {
    for (std::size_t activity = 0; activity < activity_names.size(); ++activity) {
      for (int clocks = bus_idle; clocks <= 9; ++clocks) {
        add(crosses[static_cast<std::size_t>(family)],
            can_happen(static_cast<Cut>(cut), static_cast<Activity>(activity), clocks),
            {family, true,
             fmt::format("{} {}: {}, {}", info(family).name, cut_names[cut],
                         activity_names[activity], position_name(clocks))});
      }
    }
  }

  void add(Indices& indices, bool exists, Bin bin) {
    indices.push_back(exists ? std::optional{bins.size()} : std::nullopt);
    if (exists) bins.push_back(std::move(bin));
  }
};

const Layout& layout() {
  static const Layout once;
  return once;
}

}  // namespace

const std::vector<Bin>& all_bins() { return layout().bins; }

std::optional<std::size_t> cross_bin(Family family, Cut cut, Activity activity, int clocks) {
  const std::size_t row =
      static_cast<std::size_t>(cut) * activity_names.size() + static_cast<std::size_t>(activity);
  return layout().crosses[static_cast<std::size_t>(family)][row * positions + (clocks - bus_idle)];
}

std::span<const PointBin> behaviour_bins(Family family, Trigger trigger) {
  return layout().behaviours[static_cast<std::size_t>(family)].at(slot_of(trigger));
}

}  // namespace gammatwin::coverage
