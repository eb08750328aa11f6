#pragma once

#include <string>

#include "cpp/report/result.hpp"

/// Reports for a terminal. Each call gives whole lines.
namespace gammatwin {

struct TextStyle {
  bool colour = false;
  std::size_t width = 0;  ///< the column to wrap prose at; 0 keeps each fact on one line

  /// Colour and wrapping if `descriptor` is a terminal; no colour if NO_COLOR is set.
  static TextStyle of(int descriptor);
};

/// What stands above each of several runs.
std::string render_heading(const std::string& name, TextStyle style = {});

std::string render_finding(const Finding& finding, TextStyle style = {});
std::string render_failure(const Failure& failure, TextStyle style = {});
std::string render_table(const Table& table, TextStyle style = {});

/// What `show` prints: each word's register, output, voltage and MTP.
std::string render_state(const ChipConfig& chip, const ChipState& state,
                         const Environment& environment, TextStyle style = {});

/// Findings, failures and notes.
std::string render_problems(const Run& run, TextStyle style = {});

/// The problems, then each chip's final outputs and the burns used.
std::string render_run(const Run& run, TextStyle style = {});

/// The closing line.
std::string render_verdict(const Result& result, TextStyle style = {});

/// Every run, the tables and the verdict.
std::string render_result(const Result& result, TextStyle style = {});

}  // namespace gammatwin
