#include "cpp/rules/finding_log.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/scenario/printer.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin::rules {
namespace {

bool names_open_point(Rule rule) { return rule == Rule::open_point || rule == Rule::evidence; }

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

bool FindingLog::is_new(const FindingKey& key) {
  if (allowed_[static_cast<std::size_t>(key.rule)]) return false;
  const auto earlier = std::ranges::find(entries_, key, &Entry::key);
  if (earlier == entries_.end()) return true;
  ++findings_[earlier - entries_.begin()].count;
  return false;
}

void FindingLog::add(const FindingKey& key, const std::shared_ptr<const Location>& location,
                     Wording wording) {
  const RuleInfo& rule = info(key.rule);
  entries_.push_back({key, location});
  findings_.push_back(
      {.rule = std::string(rule.name),
       .severity = rule.severity,
       .time = location->time,
       .transfer = location->transfer,
       .chip = key.chip != nullptr ? chip_label(*key.chip) : "",
       .origin = location->origin,
       .summary = std::move(wording.summary),
       .bytes = excerpt(location->traffic),
       .effect = std::move(wording.effect),
       .source = source_of(key),
       .remedy = wording.remedy.empty() ? std::string(rule.remedy) : std::move(wording.remedy)});
}

void FindingLog::fill_in(const Transfer& transfer) {
  for (const std::shared_ptr<Location>& location : open_locations_) {
    if (is_abandoned(location)) continue;
    location->traffic = transfer;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      if (entries_[i].location == location) findings_[i].bytes = excerpt(transfer);
    }
  }
  open_locations_.clear();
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
