#pragma once

#include <iosfwd>
#include <string>

#include "cpp/bus/transfer.hpp"
#include "cpp/report/result.hpp"

namespace gammatwin::test {

/// Markup of each format, a colour code, a NUL and a byte that is not UTF-8.
std::string awkward_text();

/// `w3@0x74 0x12 0x41 0xf0`, acknowledged, at `number` milliseconds.
Transfer vcom_write(std::uint64_t number);

/// A MAX9674 whose VCOM was burned, with an error in the second of three transfers and a table.
Result sample_result();

/// The same, with `awkward_text` in every place that holds text.
Result awkward_result();

std::string written(void (*write)(std::ostream&, const Result&), const Result& result);

}  // namespace gammatwin::test
