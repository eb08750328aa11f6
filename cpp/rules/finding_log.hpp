#pragma once

#include <bitset>
#include <memory>
#include <string>
#include <vector>

#include <gammatwin/part.hpp>

#include "cpp/bus/transfer_log.hpp"
#include "cpp/rules/catalogue.hpp"
#include "cpp/rules/open_points.hpp"

namespace gammatwin::rules {

/// Where something happened that may turn out to be a finding.
struct Location {
  Time time{};
  std::uint64_t transfer = 0;
  std::string origin{};
  Transfer traffic{};  ///< once that transfer has ended
};

/// Findings with the same key are folded into one.
struct FindingKey {
  Rule rule;
  const ChipConfig* chip = nullptr;  ///< null if it is about the bus
  int variant = 0;  ///< tells a rule's causes apart; the `OpenPoint` for the rules that name one
  bool operator==(const FindingKey&) const = default;
};

/// The parts of a `Finding` that a check writes.
struct Wording {
  std::string summary;
  std::string effect;
  std::string remedy{};  ///< empty for the catalogue's
};

/// Collects the findings, folds repeats, and adds the place, the bytes and the source to each.
class FindingLog {
 public:
  /// `chips` and `log` outlive it.
  FindingLog(std::span<const ChipConfig> chips, const std::vector<std::string>& allowed,
             const TransferLog& log);

  void set_origin(const std::string* file, int line) {
    file_ = file;
    line_ = line;
  }

  /// This moment, kept for a finding that later traffic may confirm.
  std::shared_ptr<const Location> locate(Time time);

  /// `describe` gives the `Wording`, and is not called for a repeat or an allowed rule.
  template <typename Describe>
  void raise(const FindingKey& key, Time time, Describe describe) {
    if (is_new(key)) add(key, locate(time), describe());
  }
  template <typename Describe>
  void raise(const FindingKey& key, const std::shared_ptr<const Location>& location,
             Describe describe) {
    if (is_new(key)) add(key, location, describe());
  }

  void end_transfer(const Transfer& transfer) {
    if (!open_locations_.empty()) fill_in(transfer);
  }

  const std::vector<Finding>& all() const { return findings_; }

 private:
  struct Entry {
    FindingKey key;
    std::shared_ptr<const Location> location;
  };

  /// Also counts a repeat. False for an allowed rule.
  bool is_new(const FindingKey& key);
  void add(const FindingKey& key, const std::shared_ptr<const Location>& location, Wording wording);
  void fill_in(const Transfer& transfer);
  std::string source_of(const FindingKey& key) const;

  std::span<const ChipConfig> chips_;
  const TransferLog& log_;
  std::bitset<rule_count> allowed_;
  const std::string* file_ = nullptr;
  int line_ = 0;
  std::vector<Finding> findings_;
  std::vector<Entry> entries_;                             ///< one for each finding
  std::vector<std::shared_ptr<Location>> open_locations_;  ///< in the transfer under way
};

}  // namespace gammatwin::rules
