#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gammatwin {

/// These change ASCII letters only.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);

/// Without spaces, tabs and line ends at either end.
std::string_view trimmed(std::string_view text);

/// The pieces between runs of any of `separators`; none is empty.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

std::string joined(const std::vector<std::string>& words, std::string_view separator);

/// "a, b or c"
std::string alternatives(const std::vector<std::string>& words);

/// A user's text for a message: in single quotes, cut short, and with no control characters.
std::string in_quotes(std::string_view text);

/// The words as a command line that a shell splits into the same words.
std::string shell_line(const std::vector<std::string>& words);

/// "1 byte", "2 bytes"
std::string count_of(std::size_t count, std::string_view noun);

}  // namespace gammatwin
