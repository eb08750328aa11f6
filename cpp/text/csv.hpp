#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gammatwin {

/// Replaces `cells` with those of one row, without their quotes and the spaces around them. Empty
/// ones at the end are left off.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

/// A name's letters and digits in lower case: "readwrite" for "Read/Write".
std::string column_key(std::string_view name);

}  // namespace gammatwin
