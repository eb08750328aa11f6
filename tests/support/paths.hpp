#pragma once

#include <filesystem>

namespace gammatwin::test {

std::filesystem::path source_dir();
std::filesystem::path build_dir();

}  // namespace gammatwin::test
