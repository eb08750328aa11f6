#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cpp/text/strings.hpp"

namespace gammatwin {

/// The tail of a message about `word`: "; did you mean 'vcom'?", or empty if no name is close.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& names);

/// The same, but if no name is close it lists them: "; use max or typ".
std::string suggest_or_list(std::string_view word, const std::vector<std::string>& names);

}  // namespace gammatwin
