#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <gammatwin/state.hpp>

#include "cpp/goal/goal.hpp"
#include "cpp/rules/finding.hpp"
#include "cpp/rules/known_state.hpp"

namespace gammatwin {

/// A check that did not hold. It always fails the command.
struct Failure {
  enum class Kind : std::uint8_t { expectation, mismatch, program };
  Kind kind;
  Time time{};
  std::string origin;   ///< "panel.i2c:12"; empty without a scenario
  std::string message;  ///< may have several lines
};

struct ChipOutcome {
  ChipConfig config;
  ChipState before;
  ChipState after;
  Unknown unknown_before{};
  Unknown unknown_after{};
  GoalWords<Code> goal{};

  /// How often the run burned one word, and the sum of that over all words.
  int burns_used(std::size_t word) const;
  int burns_used() const;
};

/// What one command adds to a report: the rows of `stress`, measured timing, coverage.
struct Table {
  enum class Mark : std::uint8_t { plain, good, warning, bad };
  struct Row {
    std::vector<std::string> cells;  ///< one for each column; the first names the row
    Mark mark = Mark::plain;
  };

  std::string name;  ///< what programs look for in JSON: "stress", "timing", "coverage"
  std::string title;
  std::vector<std::string> columns;
  std::vector<Row> rows{};
  std::size_t marked_column = 0;  ///< the cell that shows a row's mark
  /// Each row is a test case in JUnit: a `plain` one was skipped, and a `bad` one fails the
  /// command. Otherwise marks only give colour.
  bool rows_are_tests = false;
  bool on_terminal = true;  ///< false keeps a long table to the report files
};

struct History;

/// One scenario, program run, random case or recording.
struct Run {
  std::string name;
  Time duration{};
  std::uint64_t transfers = 0;
  std::uint64_t expectations = 0;
  Environment environment{};  ///< at the end
  std::vector<ChipOutcome> chips{};
  std::vector<Finding> findings{};
  std::vector<Failure> failures{};
  std::vector<std::string> notes{};          ///< what could not be judged, and other remarks
  std::shared_ptr<const History> history{};  ///< from a `Recorder`, if there was one
  /// Why the VCD could not be saved. It is thrown once the other reports have been written.
  std::exception_ptr waveform_error{};
};

/// The least that fails a command.
enum class FailOn : std::uint8_t {
  failures,  ///< and findings that the user has asked for: `sim`, `regress`
  errors,    ///< also findings of severity error: `run`, `check`, `fixture --watch`
  findings,  ///< `--strict`
};

/// All that one command found. Every report is rendered from this.
struct Result {
  std::string command;  ///< "sim", "run", ...
  std::vector<Run> runs{};
  std::vector<Table> tables{};
  FailOn fail_on = FailOn::failures;
  bool interrupted = false;  ///< stopped before it had done what was asked
  /// Follows the verdict in place of the counts of transfers and expectations: "200 cases, seed 1".
  std::string summary{};
};

enum class Verdict : std::uint8_t { passed, failed, interrupted };

bool fails(const Finding& finding, FailOn fail_on);
bool fails(const Run& run, FailOn fail_on);

/// A failure counts even if the command was interrupted later.
Verdict verdict_of(const Result& result);

/// The words that every format uses.
std::string_view name_of(Verdict verdict);
std::string_view name_of(Failure::Kind kind);
std::string_view name_of(Table::Mark mark);
std::string_view name_of(Severity severity);
std::string_view name_of(Phase phase);

/// What follows the verdict: "12 transfers, 3 expectations, 1 warning".
std::string summary_line(const Result& result);

}  // namespace gammatwin
