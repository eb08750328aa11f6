#include "cpp/capture/timing_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

std::vector<BusLimit> limits_for(std::span<const ChipConfig> chips) {
  std::vector<BusLimit> stated(bus_limits.begin(), bus_limits.end());
  std::erase_if(stated, [&](const BusLimit& limit) {
    return std::ranges::none_of(
        chips, [&](const ChipConfig& chip) { return limit.stated_for(family_of(chip.part)); });
  });
  return stated;
}

std::pair<std::string, Table::Mark> timing_verdict(const TimingRecord& record) {
  if (record.count == 0) return {"not seen", Table::Mark::plain};
  if (record.breaches > 0) {
    return {fmt::format("broken in {} of {}", record.breaches, record.count), Table::Mark::bad};
  }
  if (record.unjudged > 0) {
    return {fmt::format("not judged in {} of {}", record.unjudged, record.count),
            Table::Mark::warning};
  }
  return {"met", Table::Mark::good};
}

}  // namespace

Table timing_table(const TimingMeter& meter, std::span<const ChipConfig> chips) {
  Table table{.name = "timing",
              .title = "Bus timing",
              .columns = {"parameter", "meaning", "limit", "worst", "at", "verdict"},
              .marked_column = 5};
  if (meter.sample_period() > Duration::zero()) {
    table.title += ", to within " + format_time(meter.sample_period());
  }
  for (const BusLimit& limit : limits_for(chips)) {
    const TimingRecord& record = meter.record(limit.parameter);
    const auto if_seen = [&](Duration it) { return record.count == 0 ? "-" : format_time(it); };
    const auto [verdict, mark] = timing_verdict(record);
    table.rows.push_back({{std::string(limit.symbol), std::string(limit.meaning),
                           (limit.is_maximum() ? "max " : "min ") + format_time(limit.limit),
                           if_seen(record.worst), if_seen(record.worst_at), verdict},
                          mark});
  }
  return table;
}

std::optional<std::string> unjudged_timing(const TimingMeter& meter,
                                           std::span<const ChipConfig> chips) {
  std::vector<std::string> names;
  for (const BusLimit& limit : limits_for(chips)) {
    const TimingRecord& record = meter.record(limit.parameter);
    if (record.breaches == 0 && record.unjudged > 0) names.emplace_back(limit.meaning);
  }
  if (names.empty()) return std::nullopt;
  return fmt::format(
      "not judged, being within one sample ({}) of the limit: {}; a higher sample rate narrows "
      "that",
      format_time(meter.sample_period()), joined(names, ", "));
}

}  // namespace gammatwin
