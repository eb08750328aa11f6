#include "cpp/rules/ledger.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/scenario/printer.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin::rules {
namespace {

bool names_open_point(Rule rule) { return rule == Rule::open_point || rule == Rule::evidence; }

std::string excerpt(const Transfer& transfer) {
  constexpr std::size_t longest = 400;
  if (transfer.messages.empty()) return {};
  const std::string line = format_transfer(transfer);
  return line.size() <= longest ? line : line.substr(0, line.rfind(' ', longest)) + " ...";
}

}  // namespace

Ledger::Ledger(std::span<const ChipConfig> chips, const std::vector<std::string>& allowed,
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

std::shared_ptr<const Site> Ledger::mark(Time time) {
  auto site = std::make_shared<Site>(Site{time});
  if (file_ != nullptr) site->origin = fmt::format("{}:{}", *file_, line_);
  if (log_.open()) {
    site->transfer = log_.current().number;
    std::erase_if(open_sites_, [](const auto& it) { return it.use_count() == 1; });
    open_sites_.push_back(site);
  }
  return site;
}

bool Ledger::is_new(const Key& key) {
  if (allowed_[static_cast<std::size_t>(key.rule)]) return false;
  const auto earlier = std::ranges::find(entries_, key, &Entry::key);
  if (earlier == entries_.end()) return true;
  ++findings_[earlier - entries_.begin()].count;
  return false;
}

void Ledger::add(const Key& key, const std::shared_ptr<const Site>& site, Wording wording) {
  const RuleInfo& rule = info(key.rule);
  entries_.push_back({key, site});
  findings_.push_back(
      {.rule = std::string(rule.name),
       .severity = rule.severity,
       .time = site->time,
       .transfer = site->transfer,
       .chip = key.chip != nullptr ? chip_label(*key.chip) : "",
       .origin = site->origin,
       .summary = std::move(wording.summary),
       .bytes = excerpt(site->traffic),
       .effect = std::move(wording.effect),
       .source = source_of(key),
       .remedy = wording.remedy.empty() ? std::string(rule.remedy) : std::move(wording.remedy)});
}

void Ledger::fill_in(const Transfer& transfer) {
  for (const std::shared_ptr<Site>& site : open_sites_) {
    if (site.use_count() == 1) continue;
    site->traffic = transfer;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      if (entries_[i].site == site) findings_[i].bytes = excerpt(transfer);
    }
  }
  open_sites_.clear();
}

std::string Ledger::source_of(const Key& key) const {
  const auto& sections = names_open_point(key.rule)
                             ? info(static_cast<OpenPoint>(key.variant)).sections
                             : info(key.rule).sections;
  std::vector<std::string> sources;
  for (const ChipConfig& chip : key.chip != nullptr ? std::span(key.chip, 1) : chips_) {
    const PartInfo& part = info(chip.part);
    std::string source =
        fmt::format("{}, {}", part.datasheet, sections.at(static_cast<std::size_t>(part.family)));
    if (std::ranges::count(sources, source) == 0) sources.push_back(std::move(source));
  }
  return joined(sources, "; ");
}

}  // namespace gammatwin::rules
