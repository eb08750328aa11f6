#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "cpp/report/formats.hpp"
#include "cpp/report/layout.hpp"
#include "cpp/report/text.hpp"

namespace gammatwin {
namespace {

struct TestCase {
  std::string name;
  std::string failure_type{};  ///< empty if it passed
  std::string details{};       ///< of the failure; the first line is its message
  std::string output{};
  bool skipped = false;
};

TestCase case_of(const Run& run, FailOn fail_on) {
  TestCase test{run.name};
  const auto add = [&](std::string_view type, const std::string& text) {
    if (test.failure_type.empty()) test.failure_type = type;
    test.details += text;
  };
  for (const Failure& failure : run.failures) add(name_of(failure.kind), render_failure(failure));
  for (const Finding& finding : run.findings) {
    if (fails(finding, fail_on)) add(finding.rule, render_finding(finding));
  }
  test.output = render_run(run);
  return test;
}

TestCase case_of(const Table& table, const Table::Row& row) {
  TestCase test;
  std::string facts;
  for (std::size_t i = 0; i < std::min(row.cells.size(), table.columns.size()); ++i) {
    if (i == 0 || i < table.marked_column) test.name += (i == 0 ? "" : " ") + row.cells[i];
    facts.insert(i == table.marked_column ? 0 : facts.size(),
                 fmt::format("{}: {}\n", table.columns[i], row.cells[i]));
  }
  test.skipped = row.mark == Table::Mark::plain;
  if (row.mark == Table::Mark::bad) test.failure_type = table.name;
  (row.mark == Table::Mark::bad ? test.details : test.output) = facts;
  return test;
}

std::string case_xml(const TestCase& test, const std::string& suite) {
  std::string xml =
      fmt::format("    <testcase classname=\"{}\" name=\"{}\">\n", suite, markup(test.name));
  if (!test.failure_type.empty()) {
    xml += fmt::format(
        "      <failure type=\"{}\" message=\"{}\">{}</failure>\n", markup(test.failure_type),
        markup(test.details.substr(0, test.details.find('\n'))), markup(test.details));
  }
  if (test.skipped) xml += "      <skipped/>\n";
  if (!test.output.empty()) {
    xml += fmt::format("      <system-out>{}</system-out>\n", markup(test.output));
  }
  return xml + "    </testcase>\n";
}

}  // namespace

void write_junit(std::ostream& out, const Result& result) {
  std::vector<TestCase> tests;
  tests.reserve(result.runs.size());
  for (const Run& run : result.runs) tests.push_back(case_of(run, result.fail_on));
  for (const Table& table : result.tables) {
    if (!table.rows_are_tests) continue;
    for (const Table::Row& row : table.rows) tests.push_back(case_of(table, row));
  }
  // CI servers take a report without a failure for a pass, and one without a test for an error.
  if (result.interrupted) tests.push_back({"completion", "interrupted", "stopped before the end"});
  if (tests.empty()) tests.push_back({.name = result.command, .output = render_verdict(result)});

  const auto failures =
      std::ranges::count_if(tests, [](auto& test) { return !test.failure_type.empty(); });
  const std::string suite = "gammatwin." + markup(result.command);
  const std::string totals = fmt::format(R"(name="{}" tests="{}" failures="{}" errors="0")", suite,
                                         tests.size(), failures);
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      << "<testsuites " << totals << ">\n  <testsuite " << totals << ">\n";
  for (const TestCase& test : tests) out << case_xml(test, suite);
  out << "  </testsuite>\n</testsuites>\n";
}

}  // namespace gammatwin
