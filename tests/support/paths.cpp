#include "tests/support/paths.hpp"

namespace gammatwin::test {

std::filesystem::path source_dir() { return SOURCE_DIR; }
std::filesystem::path build_dir() { return BUILD_DIR; }

}  // namespace gammatwin::test
