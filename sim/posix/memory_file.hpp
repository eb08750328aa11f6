#pragma once

#include <limits>
#include <string>
#include <string_view>

#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// A file with no name, for what other processes write. Unlike a pipe it never makes them wait.
class MemoryFile {
 public:
  /// Throws `InputError`.
  MemoryFile();

  /// Writes to it go to the end.
  int descriptor() const { return file_.get(); }
  /// False if not all of `text` was written.
  bool append(std::string_view text) const;
  /// Its last `most` bytes.
  std::string text(std::size_t most = std::numeric_limits<std::size_t>::max()) const;

 private:
  Descriptor file_;
};

}  // namespace gammatwin
