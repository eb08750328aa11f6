#include "sim/suites/stress/outcome.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cpp/report/layout.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

/// Burn counts are left out: burning again is how a program recovers.
void add_differences(const ChipOutcome& chip, const ChipState& clean, const std::string& prefix,
                     std::vector<std::string>& found) {
  const auto text = [](std::optional<Code> code) { return code ? format_code(*code) : "off"; };
  const auto words = info(chip.config.part).words;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto differs = [&](const char* what, std::optional<Code> got,
                             std::optional<Code> wanted) {
      if (got == wanted) return false;
      found.push_back(fmt::format("{}{} {} is {}, not {}", prefix, words[i].name, what, text(got),
                                  text(wanted)));
      return true;
    };
    if (differs("MTP", chip.after.mtp[i].code, clean.mtp[i].code)) continue;
    if (differs("output", chip.after.output(i), clean.output(i))) continue;
    if (clean.phase == Phase::ready)
      differs("register", chip.after.registers[i], clean.registers[i]);
  }
}

/// Empty if there is none.
std::string state_difference(const Run& run, const Run& clean) {
  std::vector<std::string> found;
  for (std::size_t i = 0; i < run.chips.size(); ++i) {
    const std::string prefix = run.chips.size() > 1 ? chip_label(run.chips[i].config) + ' ' : "";
    add_differences(run.chips[i], clean.chips[i].after, prefix, found);
  }
  if (found.size() <= 1) return found.empty() ? "" : found.front();
  return fmt::format("{} (and {})", found.front(), count_of(found.size() - 1, "other word"));
}

std::string side_effects(const Run& run, const Run& clean) {
  std::vector<std::string> effects;
  int extra_burns = 0;
  for (std::size_t i = 0; i < run.chips.size(); ++i) {
    extra_burns += run.chips[i].burns_used() - clean.chips[i].burns_used();
  }
  if (extra_burns > 0) effects.push_back(count_of(extra_burns, "extra burn"));
  for (const Finding& finding : run.findings) {
    if (std::ranges::count(clean.findings, finding.rule, &Finding::rule) == 0 &&
        std::ranges::count(effects, finding.rule) == 0) {
      effects.push_back(finding.rule);
    }
  }
  return joined(effects, ", ");
}

/// The end of the last line, since that is where the cause usually stands.
std::string last_line_of(std::string_view output) {
  constexpr std::size_t room = 44;
  const std::vector<std::string_view> lines = split(output, "\r\n");
  if (lines.empty()) return {};
  const std::string_view line = lines.back();
  if (line.size() <= room) return ": " + printable(line);
  const std::size_t space = line.find(' ', line.size() - room);
  return space == std::string_view::npos ? "" : ": ..." + printable(line.substr(space));
}

}  // namespace

Table::Mark TrialOutcome::mark() const {
  if (kind == Kind::recovered) return Table::Mark::good;
  return kind == Kind::failed_loudly ? Table::Mark::warning : Table::Mark::bad;
}

std::string_view name_of(TrialOutcome::Kind kind) {
  return std::array{"recovered", "failed loudly", "hung", "silently wrong",
                    "mismatch"}[static_cast<std::size_t>(kind)];
}

TrialOutcome judge_trial(const ProgramRun& trial, const Run& clean, std::string_view output) {
  using Kind = TrialOutcome::Kind;
  const Run& run = trial.run;
  if (std::ranges::count(run.failures, Failure::Kind::mismatch, &Failure::kind) > 0) {
    return {Kind::mismatch, "the RTL and the model differ, which is no fault of the program"};
  }
  if (trial.timeout != ProgramRun::Timeout::none) {
    return {Kind::hung, "killed at the time-out, after " + count_of(run.transfers, "transfer")};
  }
  if (trial.exit.signal != 0) return {Kind::failed_loudly, trial.exit.text()};
  if (trial.exit.code != 0) {
    return {Kind::failed_loudly, fmt::format("status {}{}", trial.exit.code, last_line_of(output))};
  }
  const std::string difference = state_difference(run, clean);
  if (!difference.empty()) return {Kind::silently_wrong, difference};
  return {Kind::recovered, side_effects(run, clean)};
}

}  // namespace gammatwin
