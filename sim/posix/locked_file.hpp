#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <string_view>

#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// A file with one user at a time, which is only ever replaced whole.
///
/// The lock is a `flock` on the file itself, so it ends with the process and leaves nothing
/// behind. Each replacement is locked before it gets the name. Failures are `InputError`s.
class LockedFile {
 public:
  /// Follows symbolic links. A file that does not exist is created with `initial` in it.
  LockedFile(const std::filesystem::path& path, std::string_view initial);

  /// Keeps the owner and permissions. Waits for the disk, unless calls come so fast that this would
  /// take more than a tenth of the time.
  void replace(std::string_view content);

  /// Waits until the last replacement is on the disk.
  void sync();

 private:
  using Clock = std::chrono::steady_clock;

  bool open_existing();
  bool create(std::string_view content);
  std::string draft_name() const { return "." + name_ + ".draft"; }
  Descriptor write_draft(const std::string& draft, std::string_view content) const;
  [[noreturn]] void discard(const std::string& draft) const;
  [[noreturn]] void fail(std::string_view action) const;

  std::string shown_;  ///< the path as the user gave it
  Descriptor folder_;  ///< held open, as the program may change its working directory
  std::string name_;
  Descriptor file_;
  bool synced_ = true;
  Clock::time_point opened_ = Clock::now();
  Clock::duration time_syncing_{};
};

}  // namespace gammatwin
