#pragma once

#include <filesystem>
#include <memory>
#include <ostream>

namespace gammatwin {

/// A stream to a file that appears whole or not at all. `-` is standard output; that, a device or
/// a pipe is written as it goes. Whatever goes wrong is an `InputError` that names the cause.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();

  /// Throws if the constructor would, and changes nothing.
  static void check(const std::filesystem::path& path);

  std::ostream& stream();

  /// Puts the file in place, or throws if any write failed.
  void commit();

 private:
  class Buffer;
  std::unique_ptr<Buffer> buffer_;
  std::ostream stream_;
};

}  // namespace gammatwin
