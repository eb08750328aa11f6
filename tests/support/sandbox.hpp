#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "tests/support/paths.hpp"

namespace gammatwin::test {

struct Outcome {
  int status;  ///< the exit status, or 128 plus the signal
  std::string out;
  std::string err;
};

/// A scratch folder that is removed afterwards, and a shell that starts in it.
class Sandbox {
 public:
  Sandbox();
  ~Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  const std::filesystem::path& path() const { return folder_; }
  std::filesystem::path write(const std::string& name, std::string_view content) const;
  std::string read(const std::string& name) const;

  /// Runs bash with the built `gammatwin` first on PATH, and $SOURCE and $BUILD set.
  Outcome run(const std::string& script) const;

 private:
  std::filesystem::path root_;
  std::filesystem::path folder_;
};

}  // namespace gammatwin::test
