#include "cpp/report/text.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include <gammatwin/internal/family.hpp>

#include "cpp/report/layout.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

using Rows = std::vector<std::vector<std::string>>;

namespace ansi {
constexpr std::string_view bold = "1";
constexpr std::string_view faint = "2";
constexpr std::string_view red = "1;31";
constexpr std::string_view green = "1;32";
constexpr std::string_view yellow = "1;33";
}  // namespace ansi

std::string paint(std::string_view text, std::string_view colour, TextStyle style) {
  if (!style.colour || colour.empty()) return printable(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", colour, printable(text));
}

std::vector<std::string> heading_row(std::vector<std::string> names, TextStyle style) {
  for (std::string& name : names) name = paint(name, ansi::faint, style);
  return names;
}

std::string when_and_where(const Finding& finding) {
  std::string text = format_time(finding.time);
  if (finding.transfer != 0) text += fmt::format(", transfer {}", finding.transfer);
  if (!finding.chip.empty()) text += ", " + finding.chip;
  if (!finding.origin.empty()) text += ", " + finding.origin;
  if (finding.count > 1) text += fmt::format(" (the first of {})", finding.count);
  return text;
}

std::string volts_text(const ChipConfig& chip, const Environment& environment, Code code) {
  return fmt::format("{:6.3f} V", output_voltage(chip, environment, code).microvolts / 1e6);
}

std::string final_outputs(const ChipOutcome& chip, const Environment& environment,
                          TextStyle style) {
  const PartInfo& part = info(chip.config.part);
  std::vector<std::string> cells;
  for (std::size_t word = 0; word < part.words.size(); ++word) {
    if (!has_pin(part.words[word])) continue;
    const std::optional<Code> code = chip.after.output(word);
    std::string value = "off";
    if (code)
      value =
          format_part_code(part.part, *code) + ' ' + volts_text(chip.config, environment, *code);
    if (code && Unknown::has(chip.unknown_after.dacs, word)) value = "unknown";
    cells.push_back(paint(padded(part.words[word].name, 6), ansi::faint, style) + value + "  ");
  }
  constexpr std::size_t across = 3;
  Rows rows((cells.size() + across - 1) / across);
  for (std::size_t i = 0; i < cells.size(); ++i) rows[i % rows.size()].push_back(cells[i]);
  return in_columns(rows);
}

/// "17 burns used (vcom has had 3 of its 300)"
std::string wear_text(const ChipOutcome& chip) {
  const PartInfo& part = info(chip.config.part);
  std::string text = count_of(chip.burns_used(), "burn") + " used";
  std::optional<std::size_t> most_worn;
  int most = 1;
  for (std::size_t word = 0; word < part.words.size(); ++word) {
    const int burns = chip.after.mtp[word].burns;
    const bool wins_tie = !most_worn || part.words[word].kind == WordKind::vcom;
    const bool more_worn = burns > most || (burns == most && wins_tie);
    if (!more_worn || Unknown::has(chip.unknown_after.burns, word)) continue;
    most = burns;
    most_worn = word;
  }
  if (!most_worn) return text;
  return fmt::format("{} ({} has had {} of its {})", text, part.words[*most_worn].name, most,
                     part.rated_burns);
}

}  // namespace

TextStyle TextStyle::of(int descriptor) {
  if (isatty(descriptor) == 0) return {};
  const char* const no_colour = std::getenv("NO_COLOR");
  const char* const terminal = std::getenv("TERM");
  winsize size{};
  ioctl(descriptor, TIOCGWINSZ, &size);
  return {.colour = (no_colour == nullptr || *no_colour == '\0') &&
                    (terminal == nullptr || std::string_view(terminal) != "dumb"),
          .width = size.ws_col < 40 ? 80 : std::min<std::size_t>(size.ws_col, 100)};
}

std::string render_heading(const std::string& name, TextStyle style) {
  return paint("== " + name, ansi::bold, style) + '\n';
}

std::string render_finding(const Finding& finding, TextStyle style) {
  const std::string label = fmt::format("{}[{}]:", name_of(finding.severity), finding.rule);
  const auto colour = finding.severity == Severity::error ? ansi::red : ansi::yellow;
  std::string text = wrapped(paint(label, colour, style) + ' ',
                             paint(finding.summary, ansi::bold, style), 2, style.width);
  const auto add = [&](std::string_view name, const std::string& fact) {
    if (fact.empty()) return;
    text += wrapped("  " + padded(paint(name, ansi::faint, style), 8), printable(fact), 10,
                    style.width);
  };
  add("when", when_and_where(finding));
  add("bytes", finding.bytes);
  add("effect", finding.effect);
  add("source", finding.source);
  add("remedy", finding.remedy);
  for (const std::string_view line : split(finding.detail, "\n")) {
    const bool is_table = line.starts_with(' ');
    text +=
        is_table ? "  " + printable(line) + '\n' : wrapped("  ", printable(line), 10, style.width);
  }
  return text;
}

std::string render_failure(const Failure& failure, TextStyle style) {
  const std::string_view what = std::array{
      "expectation failed", "mismatch", "program failed"}[static_cast<std::size_t>(failure.kind)];
  const std::string lead = fmt::format(
      "{}{} at {}: ", failure.origin.empty() ? "" : paint(failure.origin + ": ", ansi::bold, style),
      paint(what, ansi::red, style), format_time(failure.time));
  return wrapped(lead, printable(failure.message), 2, 0);
}

std::string render_table(const Table& table, TextStyle style) {
  Rows rows{heading_row(table.columns, style)};
  for (const Table::Row& row : table.rows) {
    const std::array<std::string_view, 4> colours{"", ansi::green, ansi::yellow, ansi::red};
    auto& cells = rows.emplace_back();
    for (const std::string& cell : row.cells) {
      const bool marked = cells.size() == table.marked_column;
      cells.push_back(paint(cell, colours[marked ? static_cast<std::size_t>(row.mark) : 0], style));
    }
  }
  return paint(table.title, ansi::bold, style) + '\n' + in_columns(rows);
}

std::string render_state(const ChipConfig& chip, const ChipState& state,
                         const Environment& environment, TextStyle style) {
  const PartInfo& part = info(chip.part);
  const bool loaded = state.holds_codes();
  Rows rows{heading_row({"word", "register", "output", " voltage", "mtp", "burns"}, style)};
  for (std::size_t word = 0; word < part.words.size(); ++word) {
    const std::optional<Code> code = state.output(word);
    const std::string no_output = has_pin(part.words[word]) ? "off" : "";
    rows.push_back({std::string(part.words[word].name),
                    loaded ? format_part_code(part.part, state.registers[word]) : "-",
                    code ? format_part_code(part.part, *code) : no_output,
                    code ? volts_text(chip, environment, *code) : "",
                    format_part_code(part.part, state.mtp[word].code),
                    fmt::format("{:5}", state.mtp[word].burns)});
  }
  return fmt::format("{}: {}, DVDD {}, AVDD {}{}, {}\n{}",
                     paint(chip_label(chip), ansi::bold, style), name_of(state.phase),
                     format_voltage(environment.dvdd), format_voltage(environment.avdd),
                     environment.ref ? ", REF " + format_voltage(*environment.ref) : "",
                     format_temperature(environment.temperature), in_columns(rows));
}

std::string render_problems(const Run& run, TextStyle style) {
  std::string text;
  for (const Finding& finding : run.findings) text += render_finding(finding, style) + '\n';
  for (const Failure& failure : run.failures) text += render_failure(failure, style) + '\n';
  for (const std::string& note : run.notes) {
    text += wrapped(paint("note: ", ansi::bold, style), printable(note), 6, style.width);
  }
  return run.notes.empty() ? text : text + '\n';
}

std::string render_run(const Run& run, TextStyle style) {
  std::string text = render_problems(run, style);
  for (const ChipOutcome& chip : run.chips) {
    text += fmt::format("{} after {}, {}\n{}\n", paint(chip_label(chip.config), ansi::bold, style),
                        format_time(run.duration), wear_text(chip),
                        final_outputs(chip, run.environment, style));
  }
  return text;
}

std::string render_verdict(const Result& result, TextStyle style) {
  const auto verdict = static_cast<std::size_t>(verdict_of(result));
  return fmt::format("{}: {}\n",
                     paint(std::array{"PASSED", "FAILED", "INTERRUPTED"}[verdict],
                           std::array{ansi::green, ansi::red, ansi::yellow}[verdict], style),
                     printable(summary_line(result)));
}

std::string render_result(const Result& result, TextStyle style) {
  std::string text;
  for (const Run& run : result.runs) {
    const std::string body = render_run(run, style);
    if (result.runs.size() > 1 && !body.empty()) text += render_heading(run.name, style);
    text += body;
  }
  for (const Table& table : result.tables) {
    if (table.on_terminal) text += render_table(table, style) + '\n';
  }
  return text + render_verdict(result, style);
}

}  // namespace gammatwin
