#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace gammatwin {

/// A temporary folder with what Linux has in /sys for one adapter. The preloaded library sends the
/// program there. Few programs look, so it is made on first use.
class SysfsFolder {
 public:
  /// The folder's name begins with `server`.
  SysfsFolder(std::string server, std::uint64_t bus, std::string adapter)
      : server_(std::move(server)), bus_(bus), adapter_(std::move(adapter)) {}
  ~SysfsFolder();
  SysfsFolder(const SysfsFolder&) = delete;
  SysfsFolder& operator=(const SysfsFolder&) = delete;

  /// The folder that has `sys` in it. Throws `std::filesystem::filesystem_error`.
  const std::filesystem::path& root();

 private:
  void fill() const;

  std::string server_;
  std::uint64_t bus_;
  std::string adapter_;
  std::filesystem::path root_;
};

}  // namespace gammatwin
