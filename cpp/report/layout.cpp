#include "cpp/report/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cpp/text/encoding.hpp"

namespace gammatwin {
namespace {

bool is_printable(char32_t character) {
  const bool control = character < 0x20 || (character >= 0x7f && character < 0xa0);
  const bool barred_from_xml = character == 0xfffe || character == 0xffff;
  return character == '\t' || character == '\n' || !(control || barred_from_xml);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::optional<Utf8Character> character = first_utf8_character(text);
    if (character && is_printable(character->value)) {
      safe += text.substr(0, character->length);
      text.remove_prefix(character->length);
    } else {
      safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
      text.remove_prefix(1);
    }
  }
  return safe;
}

std::string markup(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    const std::size_t special = std::string_view("&<>\"").find(letter);
    if (special == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped += std::array{"&amp;", "&lt;", "&gt;", "&quot;"}[special];
    }
  }
  return escaped;
}

std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  bool in_code = false;
  for (const char byte : text) {
    in_code = in_code || byte == '\x1b';
    if (!in_code && !is_utf8_continuation(byte)) ++columns;
    in_code = in_code && byte != 'm';
  }
  return columns;
}

std::string padded(std::string_view text, std::size_t width) {
  return std::string(text).append(width - std::min(width, columns_of(text)), ' ');
}

std::string wrapped(std::string_view lead, std::string_view text, std::size_t indent,
                    std::size_t width) {
  std::string lines(lead);
  std::size_t column = columns_of(lead);
  char separator = '\0';
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(" \n"));
    const bool overflows = width != 0 && column + 1 + columns_of(word) > width;
    if (separator == '\n' || (separator == ' ' && overflows)) {
      lines.append("\n").append(text[0] == '\n' ? 0 : indent, ' ');
      column = indent;
    } else if (separator == ' ') {
      lines += ' ';
      ++column;
    }
    lines += word;
    column += columns_of(word);
    text.remove_prefix(word.size());
    if (text.empty()) break;
    separator = text[0];
    text.remove_prefix(1);
  }
  return lines + '\n';
}

std::string in_columns(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], columns_of(row[i]));
    }
  }
  std::string lines;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += "  " + padded(row[i], widths[i]);
    lines += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return lines;
}

}  // namespace gammatwin
