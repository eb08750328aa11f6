#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gammatwin {

/// Valid UTF-8 that neither a terminal nor an XML parser takes for anything but text. Control
/// characters other than tab and newline, and bytes that are not UTF-8, are spelt out: `\x1b`.
std::string printable(std::string_view text);

/// `printable` text, escaped for an element or a quoted attribute of XML or HTML.
std::string markup(std::string_view text);

/// The columns that UTF-8 text fills, not counting colour codes.
std::size_t columns_of(std::string_view text);

/// `text` and enough spaces to fill `width` columns.
std::string padded(std::string_view text, std::size_t width);

/// `lead`, then `text` broken at spaces to fit `width` (0: no limit), then a newline. The lines
/// after the first are indented by `indent`.
std::string wrapped(std::string_view lead, std::string_view text, std::size_t indent,
                    std::size_t width);

/// Indented lines whose cells stand in columns.
std::string in_columns(const std::vector<std::vector<std::string>>& rows);

}  // namespace gammatwin
