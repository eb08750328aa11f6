#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace gammatwin {

/// As `exec` takes them, with a null at the end. `words` must outlive the result.
std::vector<char*> pointers_to(const std::vector<std::string>& words);

/// Runs a program from PATH to its end, and gives all that it printed. Throws `InputError`: with
/// that text if it fails, and with `how_to_get_it` if there is no such program.
std::string run_tool(const std::vector<std::string>& command, std::string_view how_to_get_it);

/// A new folder for a tool's files, which goes with all that is in it.
class ScratchFolder {
 public:
  /// Throws `InputError`.
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace gammatwin
