#include "cpp/goal/goal_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>

#include "cpp/text/csv.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin::goal_cells {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view hex_digits = "0123456789abcdef";

/// The absolute maximum of every chip's AVDD.
constexpr Voltage highest_output = millivolts(22'000);

bool consists_of(std::string_view text, std::string_view letters) {
  return !text.empty() && text.find_first_not_of(letters) == std::string_view::npos;
}

/// In lower case, without the spaces and the apostrophe that spreadsheets leave in a number.
std::string compact(std::string_view cell) {
  std::string text = lower_case(cell);
  for (const std::string_view blank : {" ", "\u00a0", "\u202f", "'"}) {
    for (std::size_t at = 0; (at = text.find(blank, at)) != std::string::npos;) {
      text.erase(at, blank.size());
    }
  }
  return text;
}

/// The digits of "0x3c0", "$3c0" or "3c0h".
std::optional<std::string> marked_hex(const std::string& text) {
  const std::string inner = text.starts_with("0x")  ? text.substr(2)
                            : text.starts_with('$') ? text.substr(1)
                            : text.ends_with('h')   ? text.substr(0, text.size() - 1)
                                                    : "";
  return consists_of(inner, hex_digits) ? std::optional{inner} : std::nullopt;
}

bool has_voltage_unit(const std::string& text) {
  return text.size() > 1 && text.ends_with('v') && text.find_first_of(digits) <= 1;
}

Code checked_code(std::optional<std::uint64_t> number, std::string_view cell) {
  if (!number || *number > UINT16_MAX) {
    throw InputError(in_quotes(cell) +
                     " is no code or voltage; write it like 0x3c0, 960 or 7.75 V");
  }
  return {static_cast<std::uint16_t>(*number)};
}

Voltage checked_voltage(std::string text, std::string_view cell) {
  const std::size_t mark = text.find_first_of(".,");
  if (text.ends_with("mv") && mark != std::string::npos && text.size() - mark == 6) {
    throw InputError(in_quotes(cell) + " is ambiguous: it may mark thousands or decimals");
  }
  // No output has thousands of volts, so this comma marks decimals.
  std::ranges::replace(text, ',', '.');
  const Voltage voltage = parse_voltage(text);
  if (voltage <= highest_output) return voltage;
  throw InputError(fmt::format("{} is {}, which no chip gives; check its unit", in_quotes(cell),
                               format_voltage(voltage)));
}

bool has_word(std::string_view heading, std::initializer_list<std::string_view> any) {
  const std::string lower = lower_case(heading);
  const std::vector<std::string_view> words = split(lower, " \n_-.,:/()[]");
  return std::ranges::find_first_of(words, any) != words.end();
}

}  // namespace

std::optional<std::string> register_name(std::string_view cell) {
  std::string key = column_key(compact(cell.substr(0, cell.find('@'))));
  if (key == "vcom" || key == "vcommin" || key == "vcommax") return key;
  const std::size_t number = std::min(key.find_first_of(digits), key.size());
  const std::string stem = key.substr(0, number);
  const std::optional<std::uint64_t> channel = parse_integer(key.substr(number));
  const bool is_gamma = stem == "gma" || stem == "gamma" || stem == "vgma" || stem == "out";
  return is_gamma && channel ? std::optional{fmt::format("gma{}", *channel)} : std::nullopt;
}

Notation notation_of_heading(std::string_view heading) {
  const auto has = [&](std::initializer_list<std::string_view> any) {
    return has_word(heading, any);
  };
  if (has({"address", "addr", "adresse"})) return Notation::address;
  if (has({"min", "max", "tol", "tolerance", "index", "no", "nr", "#", "default", "factory"})) {
    return Notation::other;
  }
  if (has({"hex", "hexadecimal"})) return Notation::hex;
  if (has({"code", "dec", "decimal"})) return Notation::code;
  if (has({"mv", "millivolt", "millivolts"})) return Notation::millivolts;
  if (has({"v", "volt", "volts", "voltage", "vout"})) return Notation::volts;
  return has({"gray", "grey", "grayscale", "greyscale", "pin"}) ? Notation::other
                                                                : Notation::unstated;
}

bool heads_goal(std::string_view heading) {
  const Notation notation = notation_of_heading(heading);
  if (notation != Notation::unstated) {
    return notation != Notation::address && notation != Notation::other;
  }
  return has_word(heading, {"value", "data", "dac", "setting", "target", "goal", "typ"});
}

std::optional<Notation> unit_in(std::string_view cell) {
  const std::string text = compact(cell);
  if (text == "v") return Notation::volts;
  return text == "mv" ? std::optional{Notation::millivolts} : std::nullopt;
}

bool is_unit_label(std::string_view cell) {
  const std::string text = compact(cell);
  return std::ranges::all_of(split(text, "-()[]"), [](std::string_view word) {
    return word == "\u2013" || word == "\u2014" ||
           has_word(word, {"v", "mv", "volt", "volts", "hex", "dec", "unit", "units"});
  });
}

bool is_numeric(std::string_view cell) {
  const std::string text = compact(cell);
  return is_bare(text) || marked_hex(text) || has_voltage_unit(text) || parse_integer(text);
}

bool is_bare(std::string_view cell) {
  const std::string text = compact(cell);
  const bool has_digit = text.find_first_of(digits) != std::string::npos;
  const bool binary = text.starts_with("0b") && text.size() > 4;
  return bare_value(text) || (consists_of(text, hex_digits) && has_digit && !binary);
}

std::optional<double> bare_value(std::string_view cell) {
  std::string text = compact(cell);
  std::ranges::replace(text, ',', '.');
  if (text.starts_with('+')) text.erase(0, 1);
  // "3E8" is a code, and "9.6E+02" a spreadsheet's way to write one.
  const bool plain = consists_of(text, "0123456789.-") || text.find_first_of(".+") != text.npos;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return plain && error == std::errc{} && *end == '\0' ? std::optional{value} : std::nullopt;
}

GoalValue parse_value(std::string_view cell, Notation notation) {
  const std::string text = compact(cell);
  if (has_voltage_unit(text)) return checked_voltage(text, cell);
  if (const auto hex = marked_hex(text)) return checked_code(parse_integer("0x" + *hex), cell);
  if (notation == Notation::hex) return checked_code(parse_integer("0x" + text), cell);
  const std::optional<double> number = bare_value(text);
  if (!number) return checked_code(parse_integer(text), cell);
  if (notation == Notation::volts) return checked_voltage(text + "v", cell);
  if (notation == Notation::millivolts) return checked_voltage(text + "mv", cell);
  const std::size_t mark = text.find_first_of(".,");
  const bool may_mark_thousands = mark == 1 && text.size() == 5;
  if (may_mark_thousands || *number != std::floor(*number)) {
    throw InputError(in_quotes(cell) + " stands among codes, and is no plain whole number; if it " +
                     "is a voltage, give it a unit");
  }
  const bool fits = *number >= 0 && *number <= UINT16_MAX;
  return checked_code(fits ? std::optional{static_cast<std::uint64_t>(*number)} : std::nullopt,
                      cell);
}

}  // namespace gammatwin::goal_cells
