#include "cpp/scenario/line_cursor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin {
namespace {

/// Sets `=>` apart, and undoes what word processors and PDF viewers do to spaces, dashes and "0x".
std::string normalized(std::string_view line) {
  constexpr keywords::Table<std::string_view, 10> changes{{{"=>", " => "},
                                                           {"\u21d2", " => "},
                                                           {"\u00a0", " "},
                                                           {"\u2009", " "},
                                                           {"\u202f", " "},
                                                           {"\u200b", ""},
                                                           {"\u2011", "-"},
                                                           {"\u2013", "-"},
                                                           {"\u2212", "-"},
                                                           {"\u00d7", "x"}}};
  std::string text;
  while (!line.empty()) {
    const auto change = std::ranges::find_if(changes, [&](const auto& entry) {
      return entry.name.front() == line.front() && line.starts_with(entry.name);
    });
    text += change == changes.end() ? line.substr(0, 1) : change->value;
    line.remove_prefix(change == changes.end() ? 1 : change->name.size());
  }
  return text;
}

bool is_digit(char character) { return character >= '0' && character <= '9'; }

}  // namespace

LineCursor::LineCursor(std::string_view line)
    : typed_(normalized(line)), lower_(lower_case(typed_)), words_(split(lower_, " \t\f\v")) {}

bool LineCursor::accept(std::string_view word) {
  if (peek() != word) return false;
  ++next_;
  return true;
}

std::string_view LineCursor::take(std::string_view what) {
  if (done()) throw InputError(fmt::format("{} is missing; write it like '{}'", what, example_));
  return words_[next_++];
}

std::string_view LineCursor::rest() {
  const std::string_view text =
      done() ? std::string_view{} : std::string_view{peek().begin(), words_.back().end()};
  next_ = words_.size();
  return text;
}

void LineCursor::finish() const {
  if (done()) return;
  throw InputError(fmt::format("unexpected {}; write it like '{}', and start a comment with #",
                               in_quotes(as_typed(peek())), example_));
}

std::string_view LineCursor::quantity(std::string_view what) {
  const std::string_view number = take(what);
  const bool unit_follows =
      is_digit(number.back()) && !done() && !is_digit(peek().front()) && peek().front() != '@';
  return as_typed({number.begin(), unit_follows ? take(what).end() : number.end()});
}

std::uint64_t LineCursor::integer(std::string_view what, std::uint64_t least, std::uint64_t most) {
  const std::string_view word = take(what);
  const std::optional<std::uint64_t> value = parse_integer(word);
  if (!value || *value < least || *value > most) {
    throw InputError(bad_number(word, what, fmt::format("{} to {}", least, most)));
  }
  if (word.front() == '0' && *value > 9 && is_digit(word[1])) {
    throw InputError(in_quotes(word) +
                     " is ambiguous: it may be decimal, octal or hex; drop the 0 or write 0x");
  }
  return *value;
}

void LineCursor::refuse_choice(std::string_view what, const std::vector<std::string>& names) const {
  if (done()) throw InputError(fmt::format("{} is missing; use {}", what, alternatives(names)));
  throw InputError(fmt::format("{} is not {}{}", in_quotes(as_typed(peek())), what,
                               suggest_or_list(peek(), names)));
}

std::string_view LineCursor::as_typed(std::string_view part) const {
  return std::string_view{typed_}.substr(part.data() - lower_.data(), part.size());
}

std::string bad_number(std::string_view word, std::string_view what, std::string_view range) {
  const std::string hex = fmt::format("0x{}", word.substr(0, word.find('h')));
  const bool lacks_prefix =
      word.find_first_not_of("0123456789") != std::string_view::npos && parse_integer(hex);
  return fmt::format(
      "{} is not {}; {}", in_quotes(word), what,
      lacks_prefix ? "write hex as " + hex : fmt::format("the limits are {}", range));
}

}  // namespace gammatwin
