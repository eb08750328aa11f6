#pragma once

#include <string>
#include <vector>

#include "sim/cli/command.hpp"

namespace gammatwin::cli {

enum class Action : std::uint8_t { run, help };

/// Fills the targets of `options` from the words that follow a command's name. Throws `InputError`.
Action parse_arguments(const std::vector<Option>& options, const std::vector<std::string>& words);

}  // namespace gammatwin::cli
