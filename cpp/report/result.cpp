#include "cpp/report/result.hpp"

#include <algorithm>
#include <array>

#include "cpp/text/strings.hpp"

namespace gammatwin {

int ChipOutcome::burns_used(std::size_t word) const {
  return std::max(0, after.mtp[word].burns - before.mtp[word].burns);
}

int ChipOutcome::burns_used() const {
  int used = 0;
  for (std::size_t word = 0; word < max_words; ++word) used += burns_used(word);
  return used;
}

bool fails(const Finding& finding, FailOn fail_on) {
  return finding.demanded || fail_on == FailOn::findings ||
         (fail_on == FailOn::errors && finding.severity == Severity::error);
}

bool fails(const Run& run, FailOn fail_on) {
  return !run.failures.empty() || std::ranges::any_of(run.findings, [&](const Finding& finding) {
    return fails(finding, fail_on);
  });
}

Verdict verdict_of(const Result& result) {
  for (const Run& run : result.runs) {
    if (fails(run, result.fail_on)) return Verdict::failed;
  }
  for (const Table& table : result.tables) {
    for (const Table::Row& row : table.rows) {
      if (table.rows_are_tests && row.mark == Table::Mark::bad) return Verdict::failed;
    }
  }
  return result.interrupted ? Verdict::interrupted : Verdict::passed;
}

std::string_view name_of(Verdict verdict) {
  return std::array{"passed", "failed", "interrupted"}[static_cast<std::size_t>(verdict)];
}

std::string_view name_of(Failure::Kind kind) {
  return std::array{"expectation", "mismatch", "program"}[static_cast<std::size_t>(kind)];
}

std::string_view name_of(Table::Mark mark) {
  return std::array{"plain", "good", "warning", "bad"}[static_cast<std::size_t>(mark)];
}

std::string_view name_of(Severity severity) {
  return severity == Severity::error ? "error" : "warning";
}

std::string_view name_of(Phase phase) {
  return std::array{"reset", "loading", "ready", "burning"}[static_cast<std::size_t>(phase)];
}

std::string summary_line(const Result& result) {
  std::uint64_t transfers = 0, expectations = 0, failures = 0, errors = 0, warnings = 0;
  for (const Run& run : result.runs) {
    transfers += run.transfers;
    expectations += run.expectations;
    failures += run.failures.size();
    for (const Finding& finding : run.findings) {
      ++(finding.severity == Severity::error ? errors : warnings);
    }
  }
  std::string text = result.summary;
  const auto add = [&](std::uint64_t count, std::string_view noun) {
    if (count != 0) text += (text.empty() ? "" : ", ") + count_of(count, noun);
  };
  if (result.summary.empty()) {
    if (result.runs.size() > 1) add(result.runs.size(), "run");
    add(transfers, "transfer");
    add(expectations, "expectation");
  }
  add(failures, "failure");
  add(errors, "error");
  add(warnings, "warning");
  return text.empty() ? "no transfers" : text;
}

}  // namespace gammatwin
