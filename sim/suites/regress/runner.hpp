#pragma once

#include <atomic>
#include <functional>

#include "sim/devices/bench_options.hpp"
#include "sim/hosts/random/random_case.hpp"
#include "sim/suites/regress/tally.hpp"

namespace gammatwin {

/// The `index`-th of `count` equal shares, from 1.
struct Shard {
  std::uint64_t index = 1;
  std::uint64_t count = 1;
};

struct RegressOptions {
  CaseSpace space{};
  std::uint64_t cases = 0;  ///< over all shards
  Shard shard{};
  unsigned jobs = 1;
  BenchOptions bench{};  ///< each case brings its own chips and clock
  /// Told of the tally after each case, by one thread at a time. False starts no further case.
  std::function<bool(const Tally&)> go_on{};
};

struct Regression {
  Tally tally;  ///< up to and including the failed case
  std::optional<std::uint64_t> failed_case;
};

/// Runs the shard's cases up to the first that fails. The result does not depend on `jobs`.
Regression regress(const RegressOptions& options);

/// `options` with the case's chips and clock.
BenchOptions bench_for(const RandomCase& test, BenchOptions options);

}  // namespace gammatwin
