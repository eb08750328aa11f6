#pragma once

#include "cpp/scenario/line_cursor.hpp"

namespace gammatwin {

/// Whether a line that starts with this word is meant as a transfer.
bool starts_transfer(std::string_view word);

/// The arguments of `i2ctransfer`, or its whole command line, then an optional `=>` result.
step::Transfer parse_transfer(LineCursor& line);

/// A byte, in any base that `i2ctransfer` reads.
std::uint8_t parse_byte(std::string_view word);

/// A byte or `xx`.
step::BytePattern parse_byte_pattern(std::string_view word);

/// What follows an `@`.
std::uint8_t parse_address(std::string_view word);

}  // namespace gammatwin
