#pragma once

#include <filesystem>
#include <memory>
#include <ostream>

#include "cpp/text/error.hpp"

namespace gammatwin {

/// Nobody reads standard output any more.
class OutputClosed : public InputError {
 public:
  OutputClosed() : InputError("standard output was closed") {}
};

/// A stream to a file that appears whole or not at all. `-` is standard output; that, a device, a
/// pipe or a link is written as it goes. Whatever goes wrong is an `InputError` that names the
/// cause.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();

  /// Throws if the constructor would, and changes nothing.
  static void check(const std::filesystem::path& path);

  /// True for `-`, and for the name of the file or pipe that standard output goes to.
  static bool is_standard_output(const std::filesystem::path& path);

  std::ostream& stream() { return stream_; }

  /// Puts the file in place, or throws if any write failed.
  void commit();

 private:
  class Buffer;
  std::unique_ptr<Buffer> buffer_;
  std::ostream stream_;
};

}  // namespace gammatwin
