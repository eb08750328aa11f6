#include "sim/suites/regress/shards.hpp"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/file.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

using Json = nlohmann::json;
using Cells = std::vector<std::string>;

constexpr std::size_t largest_report = std::size_t{64} << 20;
constexpr std::uint64_t most_shards = 1'000'000;

std::vector<Cells> rows_of(const Json& report, const std::string& name) {
  for (const Json& table : report.at("tables")) {
    if (table.at("name") != name) continue;
    std::vector<Cells> rows;
    for (const Json& row : table.at("rows")) rows.push_back(row.at("cells").get<Cells>());
    return rows;
  }
  throw InputError("it is no shard's report; write one with regress --shard I/N --json FILE");
}

std::uint64_t count_in(const std::string& cell) {
  const std::optional<std::uint64_t> count = parse_integer(cell);
  if (!count) throw InputError(fmt::format("{} stands where a count belongs", in_quotes(cell)));
  return *count;
}

Tally tally_in(const Json& report) {
  Tally tally;
  for (const Cells& row : rows_of(report, "cases")) {
    tally.by_part.at(static_cast<std::size_t>(parse_part(row.at(0)))) = {
        count_in(row.at(1)), count_in(row.at(2)), count_in(row.at(3)), count_in(row.at(4))};
  }
  const std::vector<Cells> bins = rows_of(report, "bins");
  for (std::size_t i = 0; i < tally.hits.size(); ++i) {
    if (bins.size() != tally.hits.size() || bins[i].at(0) != coverage::all_bins()[i].name) {
      throw InputError(
          "its coverage bins are another version's; run the shard again with this one");
    }
    tally.hits[i] = count_in(bins[i].at(1));
  }
  return tally;
}

Run failed_run_in(const Json& json) {
  Run run{.name = json.at("name").get<std::string>(), .notes = json.at("notes").get<Cells>()};
  for (const Json& failure : json.at("failures")) {
    const Json& origin = failure.at("origin");
    run.failures.push_back(
        {failure.at("kind") == "mismatch" ? Failure::Kind::mismatch : Failure::Kind::expectation,
         Time{failure.at("time_ns").get<std::int64_t>()},
         origin.is_null() ? "" : origin.get<std::string>(),
         failure.at("message").get<std::string>()});
  }
  return run;
}

class Merger {
 public:
  void add(const std::string& file, const Json& report) {
    const Cells identity = rows_of(report, "shard").at(0);
    const Shard shard = parse_shard(identity.at(0));
    if (files_.empty()) {
      count_ = shard.count;
      merged_.settings = identity.at(1);
    } else if (shard.count != count_ || identity.at(1) != merged_.settings) {
      throw InputError(fmt::format("it is one of {} shards of {}, but {} is one of {} of {}",
                                   shard.count, in_quotes(identity.at(1)), files_.begin()->second,
                                   count_, in_quotes(merged_.settings)));
    }
    if (const auto [earlier, is_new] = files_.emplace(shard.index, file); !is_new) {
      throw InputError(fmt::format("it is shard {}, and so is {}", identity[0], earlier->second));
    }
    merged_.tally += tally_in(report);
    merged_.interrupted = merged_.interrupted || report.at("interrupted").get<bool>();
    for (const Json& run : report.at("runs")) merged_.failed_runs.push_back(failed_run_in(run));
  }

  MergedShards finish() const {
    for (std::uint64_t index = 1; index <= count_; ++index) {
      if (files_.contains(index)) continue;
      throw InputError(
          fmt::format("shard {}/{} is missing; name every shard's report", index, count_));
    }
    return merged_;
  }

 private:
  std::uint64_t count_ = 1;
  std::map<std::uint64_t, std::string> files_;
  MergedShards merged_;
};

}  // namespace

Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  const std::uint64_t index = parse_integer(text.substr(0, slash)).value_or(0);
  const std::uint64_t count = parse_integer(text.substr(slash + 1)).value_or(0);
  if (slash == std::string::npos || index < 1 || index > count || count > most_shards) {
    throw InputError(
        fmt::format("{} is no shard; write I/N with I from 1 to N, such as 2/8", in_quotes(text)));
  }
  return {index, count};
}

Table shard_table(Shard shard, const std::string& settings) {
  return {.name = "shard",
          .title = "Shard",
          .columns = {"shard", "settings"},
          .rows = {{{fmt::format("{}/{}", shard.index, shard.count), settings}}},
          .on_terminal = false};
}

MergedShards merge_shards(const std::vector<std::string>& files) {
  Merger merger;
  for (const std::string& file : files) {
    const std::string text = decode_text(read_file(file, largest_report));
    try {
      merger.add(file, Json::parse(text));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", file, error.what()));
    } catch (const std::exception& error) {
      throw InputError(fmt::format("{}: it is damaged, or no JSON report: {}", file, error.what()));
    }
  }
  return merger.finish();
}

}  // namespace gammatwin
