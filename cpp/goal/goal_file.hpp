#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "cpp/goal/goal.hpp"

/// The readers throw `InputError`: "file:line: the cause; the likely fix". docs/goals.md has the
/// format.
namespace gammatwin {

/// `bytes` may be in any encoding that `decode_text` reads.
GoalTable parse_goal_table(std::string_view bytes, const std::string& name);

/// Nothing for an empty path.
std::optional<GoalTable> load_goal_table(const std::filesystem::path& path);

/// Several files as one table.
std::optional<GoalTable> load_goal_tables(std::span<const std::string> paths);

}  // namespace gammatwin
