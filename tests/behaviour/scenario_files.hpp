#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace gammatwin::test {

/// A file of tests/scenarios. Its first lines say what it covers and where else it must pass:
///
///     # WIN-1 WIN-2: A write to VCOM is clamped.
///     # Also on: max9666 corner=typ
struct ScenarioFile {
  std::filesystem::path path;
  std::string name;  ///< "max9665/window"
  std::vector<std::string> covers;
  std::vector<std::string> also_on;
};

/// Sorted by name.
std::vector<ScenarioFile> scenario_files();

}  // namespace gammatwin::test
