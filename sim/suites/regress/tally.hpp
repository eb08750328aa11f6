#pragma once

#include <vector>

#include "cpp/report/result.hpp"
#include "sim/suites/coverage/bins.hpp"

namespace gammatwin {

/// What a number of cases added up to.
struct Tally {
  struct Counts {
    std::uint64_t cases = 0;
    std::uint64_t transfers = 0;
    std::uint64_t unjudged = 0;  ///< of the transfers (BUS-11)
    std::uint64_t simulated_ms = 0;

    Counts& operator+=(const Counts& other);
    bool operator==(const Counts&) const = default;
  };

  /// A case counts for its first chip.
  std::vector<Counts> by_part = std::vector<Counts>(all_parts().size());
  coverage::Hits hits = coverage::Hits(coverage::all_bins().size());

  Tally& operator+=(const Tally& other);
  bool operator==(const Tally&) const = default;
  Counts total() const;
};

/// "cases" by part, "coverage" by family, and every one of the "bins". With `bins_are_tests`, a
/// bin that was never hit fails the command.
std::vector<Table> tables_of(const Tally& tally, bool bins_are_tests);

/// "700 cases, 301234 transfers, 812 of 812 coverage bins"
std::string summary_of(const Tally& tally);

}  // namespace gammatwin
