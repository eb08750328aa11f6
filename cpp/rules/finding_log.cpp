#include "cpp/rules/finding_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/scenario/printer.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin::rules {
namespace {

bool names_open_point(Rule rule) { return rule == Rule::open_point || rule == Rule::evidence; }

/// Whether its own wording says what was burned.
bool is_about_burns(Rule rule) {
  return rule == Rule::accidental_burn || rule == Rule::redundant_burn ||
         rule == Rule::burn_in_loop || rule == Rule::burn_interrupted || is_demand(rule);
}

/// Whether no check and no finding holds it any longer.
bool is_abandoned(const std::shared_ptr<Location>& location) { return location.use_count() == 1; }

std::string excerpt(const Transfer& transfer) {
  constexpr std::size_t longest = 400;
  if (transfer.messages.empty()) return {};
  const std::string line = format_transfer(transfer);
  return line.size() <= longest ? line : line.substr(0, line.rfind(' ', longest)) + " ...";
}

}  // namespace

FindingLog::FindingLog(std::span<const ChipConfig> chips, const std::vector<std::string>& allowed,
                       const TransferLog& log)
    : chips_(chips), log_(log) {
  for (const std::string& name : allowed) {
    const auto rule = std::ranges::find(all_rules(), name, &RuleInfo::name);
    if (rule == all_rules().end()) {
      throw InputError(in_quotes(name) + " is no rule" + suggest_or_list(name, rule_names()));
    }
    allowed_[static_cast<std::size_t>(rule->rule)] = true;
  }
}

std::shared_ptr<const Location> FindingLog::locate(Time time) {
  auto location = std::make_shared<Location>(Location{time});
  if (file_ != nullptr) location->origin = fmt::format("{}:{}", *file_, line_);
  if (log_.open()) {
    location->transfer = log_.current().number;
    std::erase_if(open_locations_, is_abandoned);
    open_locations_.push_back(location);
  }
  return location;
}

FindingLog::Entry* FindingLog::entry_of(const FindingKey& key) {
  const std::span<Entry> foldable = std::span(entries_).subspan(first_foldable_);
  const auto found = std::ranges::find(foldable, key, &Entry::key);
  return found == foldable.end() ? nullptr : &*found;
}

bool FindingLog::count_repeat(const FindingKey& key) {
  const Entry* const earlier = entry_of(key);
  if (earlier != nullptr) ++findings_[earlier - entries_.data()].count;
  return earlier != nullptr;
}

void FindingLog::add(const FindingKey& key, const std::shared_ptr<const Location>& location,
                     Wording wording) {
  const RuleInfo& rule = info(key.rule);
  entries_.push_back({.key = key, .location = location, .tells_of_burn = is_about_burns(key.rule)});
  findings_.push_back(
      {.rule = std::string(rule.name),
       .severity = wording.severity.value_or(rule.severity),
       .time = location->time,
       .transfer = location->transfer,
       .chip = key.chip != nullptr ? chip_label(*key.chip) : "",
       .origin = location->origin,
       .summary = std::move(wording.summary),
       .bytes = excerpt(location->traffic),
       .effect = std::move(wording.effect),
       .source = wording.source.empty() ? source_of(key) : std::move(wording.source),
       .remedy = wording.remedy.empty() ? std::string(rule.remedy) : std::move(wording.remedy),
       .cause = std::move(wording.cause),
       .detail = std::move(wording.detail),
       .demanded = is_demand(key.rule)});
}

void FindingLog::fill_in(const Transfer& transfer) {
  for (const std::shared_ptr<Location>& location : open_locations_) {
    if (is_abandoned(location)) continue;
    location->traffic = transfer;
    location->burned = burned_;
    for (std::size_t i = first_foldable_; i < entries_.size(); ++i) {
      if (entries_[i].location != location) continue;
      findings_[i].bytes = excerpt(transfer);
      if (burned_) tell_of_burn_beside(entries_[i], *burned_);
    }
  }
  open_locations_.clear();
  for (Entry& entry : std::span(entries_).subspan(first_foldable_)) {
    if (burned_ && entry.transfer == transfer.number) tell_of_burn_beside(entry, *burned_);
  }
  burned_.reset();
}

void FindingLog::note_wrong_burn(const FindingKey& key, const std::string& codes) {
  if (Entry* const entry = entry_of(key)) {
    tell_of_burn(*entry, "The mistake burned a wrong code into MTP: " + codes);
  }
}

void FindingLog::note_burn_during(const FindingKey& key, const std::string& codes) {
  if (Entry* const entry = entry_of(key)) tell_of_burn(*entry, "Meanwhile it burned " + codes);
}

void FindingLog::tell_of_burn_beside(Entry& entry, const Burned& burned) {
  if (entry.key.chip != nullptr && entry.key.chip != burned.chip) return;
  const bool first = findings_[&entry - entries_.data()].count == 1;
  tell_of_burn(entry,
               fmt::format("{} transfer burned {}", first ? "The same" : "Such a", burned.codes));
}

void FindingLog::tell_of_burn(Entry& entry, const std::string& sentence) {
  if (std::exchange(entry.tells_of_burn, true)) return;
  findings_[&entry - entries_.data()].effect += ". " + sentence;
}

std::string FindingLog::source_of(const FindingKey& key) const {
  std::vector<std::string> sources;
  for (const ChipConfig& chip : key.chip != nullptr ? std::span(key.chip, 1) : chips_) {
    const PartInfo& part = info(chip.part);
    const std::string_view section =
        names_open_point(key.rule) ? section_of(static_cast<OpenPoint>(key.variant), part.family)
                                   : section_of(key.rule, part.family);
    std::string source = fmt::format("{}, {}", part.datasheet, section);
    if (std::ranges::count(sources, source) == 0) sources.push_back(std::move(source));
  }
  return joined(sources, "; ");
}

}  // namespace gammatwin::rules
