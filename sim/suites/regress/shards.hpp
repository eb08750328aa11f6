#pragma once

#include <string>
#include <vector>

#include "sim/suites/regress/runner.hpp"

namespace gammatwin {

/// Reads "2/8". Throws `InputError`.
Shard parse_shard(const std::string& text);

/// Says in a report which share of which regression it covers. `settings` holds the options that
/// all shards must have in common.
Table shard_table(Shard shard, const std::string& settings);

struct MergedShards {
  std::string settings;
  Tally tally;
  std::vector<Run> failed_runs;
  bool interrupted = false;
};

/// Adds up the JSON reports of all shards of one regression. Throws `InputError` if one is
/// missing, doubled, damaged or from another regression.
MergedShards merge_shards(const std::vector<std::string>& files);

}  // namespace gammatwin
