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
struct Site {
  Time time{};
  std::uint64_t transfer = 0;
  std::string origin{};
  Transfer traffic{};  ///< once that transfer has ended
};

/// Findings with the same key are folded into one.
struct Key {
  Rule rule;
  const ChipConfig* chip = nullptr;  ///< null if it is about the bus
  int variant = 0;  ///< tells a rule's causes apart; the `OpenPoint` for the rules that name one
  bool operator==(const Key&) const = default;
};

struct Wording {
  std::string summary;
  std::string effect;
  std::string remedy{};  ///< empty for the catalogue's
};

/// Collects the findings, folds repeats, and adds the place, the bytes and the source to each.
class Ledger {
 public:
  /// `chips` and `log` outlive it.
  Ledger(std::span<const ChipConfig> chips, const std::vector<std::string>& allowed,
         const TransferLog& log);

  void set_origin(const std::string* file, int line) {
    file_ = file;
    line_ = line;
  }

  /// This moment, for a finding that only the future can confirm.
  std::shared_ptr<const Site> mark(Time time);

  /// `describe` gives the `Wording`, and is not called for a repeat or an allowed rule.
  template <typename Describe>
  void raise(const Key& key, Time time, Describe describe) {
    if (is_new(key)) add(key, mark(time), describe());
  }
  template <typename Describe>
  void raise(const Key& key, const std::shared_ptr<const Site>& site, Describe describe) {
    if (is_new(key)) add(key, site, describe());
  }

  void end_transfer(const Transfer& transfer) {
    if (!open_sites_.empty()) fill_in(transfer);
  }

  const std::vector<Finding>& findings() const { return findings_; }

 private:
  struct Entry {
    Key key;
    std::shared_ptr<const Site> site;
  };

  bool is_new(const Key& key);
  void add(const Key& key, const std::shared_ptr<const Site>& site, Wording wording);
  void fill_in(const Transfer& transfer);
  std::string source_of(const Key& key) const;

  std::span<const ChipConfig> chips_;
  const TransferLog& log_;
  std::bitset<32> allowed_;
  const std::string* file_ = nullptr;
  int line_ = 0;
  std::vector<Finding> findings_;
  std::vector<Entry> entries_;  ///< one for each finding
  std::vector<std::shared_ptr<Site>> open_sites_;
};

}  // namespace gammatwin::rules
