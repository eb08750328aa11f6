#include "sim/suites/regress/tally.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gammatwin {
namespace {

bool was_run(const Tally& tally, Family family) {
  return std::ranges::any_of(all_parts(), [&](const PartInfo& part) {
    return part.family == family && tally.by_part.at(static_cast<std::size_t>(part.part)).cases > 0;
  });
}

struct Score {
  std::size_t hit = 0;
  std::size_t of = 0;
};

template <typename Predicate>
Score score(const Tally& tally, const Predicate& counts) {
  Score sum;
  for (std::size_t i = 0; i < tally.hits.size(); ++i) {
    if (!counts(coverage::all_bins()[i])) continue;
    ++sum.of;
    if (tally.hits[i] > 0) ++sum.hit;
  }
  return sum;
}

Table cases_table(const Tally& tally) {
  Table table{"cases", "Cases", {"part", "cases", "transfers", "not judged", "simulated ms"}};
  for (const PartInfo& part : all_parts()) {
    const Tally::Counts& counts = tally.by_part.at(static_cast<std::size_t>(part.part));
    if (counts.cases == 0) continue;
    table.rows.push_back(
        {{std::string(part.name), std::to_string(counts.cases), std::to_string(counts.transfers),
          std::to_string(counts.unjudged), std::to_string(counts.simulated_ms)}});
  }
  return table;
}

Table coverage_table(const Tally& tally) {
  Table table{"coverage", "Functional coverage", {"family", "behaviours", "crosses"}};
  for (const Family family : all_families) {
    if (!was_run(tally, family)) continue;
    Table::Row row{{std::string(info(family).name)}, Table::Mark::good};
    for (const bool crosses : {false, true}) {
      const Score bins = score(tally, [&](const coverage::Bin& bin) {
        return bin.family == family && bin.is_cross == crosses;
      });
      row.cells.push_back(fmt::format("{} of {}", bins.hit, bins.of));
      if (bins.hit < bins.of) row.mark = Table::Mark::warning;
    }
    table.rows.push_back(row);
  }
  return table;
}

Table bins_table(const Tally& tally) {
  Table table{.name = "bins",
              .title = "Coverage bins",
              .columns = {"bin", "hits"},
              .marked_column = 1,
              .on_terminal = false};
  for (std::size_t i = 0; i < tally.hits.size(); ++i) {
    table.rows.push_back({{coverage::all_bins()[i].name, std::to_string(tally.hits[i])},
                          tally.hits[i] > 0 ? Table::Mark::plain : Table::Mark::warning});
  }
  return table;
}

Table holes_table(const Tally& tally) {
  Table table{.name = "holes", .title = "Never hit", .columns = {"bin"}, .rows_are_tests = true};
  for (std::size_t i = 0; i < tally.hits.size(); ++i) {
    const coverage::Bin& bin = coverage::all_bins()[i];
    if (tally.hits[i] == 0 && was_run(tally, bin.family)) {
      table.rows.push_back({{bin.name}, Table::Mark::bad});
    }
  }
  return table;
}

}  // namespace

Tally::Counts& Tally::Counts::operator+=(const Counts& other) {
  cases += other.cases;
  transfers += other.transfers;
  unjudged += other.unjudged;
  simulated_ms += other.simulated_ms;
  return *this;
}

Tally& Tally::operator+=(const Tally& other) {
  for (std::size_t i = 0; i < by_part.size(); ++i) by_part[i] += other.by_part[i];
  for (std::size_t i = 0; i < hits.size(); ++i) hits[i] += other.hits[i];
  return *this;
}

Tally::Counts Tally::total() const {
  Counts sum;
  for (const Counts& counts : by_part) sum += counts;
  return sum;
}

std::vector<Table> tables_of(const Tally& tally, bool bins_are_tests) {
  std::vector<Table> tables{cases_table(tally), coverage_table(tally), bins_table(tally)};
  if (Table holes = holes_table(tally); bins_are_tests && !holes.rows.empty()) {
    tables.push_back(std::move(holes));
  }
  return tables;
}

std::string summary_of(const Tally& tally) {
  const Tally::Counts total = tally.total();
  const Score bins = score(tally, [&](const auto& bin) { return was_run(tally, bin.family); });
  return fmt::format("{} case{}, {} transfers, {} of {} coverage bins", total.cases,
                     total.cases == 1 ? "" : "s", total.transfers, bins.hit, bins.of);
}

}  // namespace gammatwin
