#pragma once

#include <string>

#include "cpp/text/file.hpp"
#include "tests/support/paths.hpp"

namespace gammatwin::test {

/// Users have files like this one: it must open for ever, so never edit it.
inline std::string version1_sample() {
  return read_file(source_dir() / "tests/nvm/version1.json", 1 << 20);
}

}  // namespace gammatwin::test
