#include "sim/posix/locked_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "cpp/text/error.hpp"

namespace gammatwin {
namespace {

/// Unlike `weakly_canonical`, also follows a link whose target does not exist yet. A loop of links
/// is left for `open` to report.
std::filesystem::path follow_links(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code not_a_link;
  for (int link = 0; link < most_links; ++link) {
    const auto target = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

bool write_all(int fd, std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = write(fd, content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content.remove_prefix(written);
  }
  return true;
}

/// As far as this user may: only root can give a file away, and FAT has neither owners nor modes.
void copy_owner_and_mode(int from, int to) {
  struct stat status = {};
  if (fstat(from, &status) != 0) return;
  [[maybe_unused]] const bool owned = fchown(to, status.st_uid, status.st_gid) == 0 ||
                                      fchown(to, static_cast<uid_t>(-1), status.st_gid) == 0;
  fchmod(to, status.st_mode & ACCESSPERMS);
}

}  // namespace

LockedFile::LockedFile(const std::filesystem::path& path, std::string_view initial)
    : shown_(path.string()) {
  if (path == "-") throw InputError("-: standard input cannot be saved to; name a file");
  const auto target = follow_links(path);
  name_ = target.has_filename() ? target.filename().string() : ".";
  folder_ =
      Descriptor(open((target.parent_path() / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder_) fail("cannot open its folder");
  // Better refused now than at the first burn.
  if (faccessat(folder_.get(), ".", W_OK, AT_EACCESS) != 0) fail("cannot write to its folder");
  // Both can lose a race with another process, which may create or remove the file in between.
  while (!open_existing() && !create(initial)) {
  }
  unlinkat(folder_.get(), draft_name().c_str(), 0);  // left by a user that was killed
}

/// False if there is no such file.
bool LockedFile::open_existing() {
  for (;;) {
    file_ = Descriptor(openat(folder_.get(), name_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    if (!file_ && errno == ENOENT) return false;
    struct stat held = {};
    if (!file_ || fstat(file_.get(), &held) != 0) fail("cannot open it for writing");
    if (!S_ISREG(held.st_mode)) throw InputError(shown_ + ": is not a regular file");
    if ((held.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0) {
      throw InputError(shown_ + ": is read-only, so burns could not be saved; use a writable copy");
    }
    if (flock(file_.get(), LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK) fail("cannot lock it");
      throw InputError(shown_ + ": is in use by another run; wait for it, or use another file");
    }
    // The lock may have been free only because its holder had just replaced the file.
    struct stat named = {};
    if (fstatat(folder_.get(), name_.c_str(), &named, 0) == 0 && named.st_ino == held.st_ino) {
      return true;
    }
  }
}

/// False if another process was first.
bool LockedFile::create(std::string_view content) {
  // No lock is held yet, so the draft needs a name of its own.
  const std::string draft = fmt::format("{}.{}", draft_name(), gettid());
  const int folder = folder_.get();
  Descriptor file = write_draft(draft, content);
  if (fsync(file.get()) != 0) discard(draft);
  // NFS knows only the second way, FAT only the first.
  const bool named =
      renameat2(folder, draft.c_str(), folder, name_.c_str(), RENAME_NOREPLACE) == 0 ||
      linkat(folder, draft.c_str(), folder, name_.c_str(), 0) == 0;
  if (!named && errno != EEXIST) discard(draft);
  unlinkat(folder, draft.c_str(), 0);
  if (named) file_ = std::move(file);
  return named;
}

void LockedFile::replace(std::string_view content) {
  using namespace std::chrono_literals;
  const std::string draft = draft_name();
  const int folder = folder_.get();
  Descriptor file = write_draft(draft, content);

  const auto begin = Clock::now();
  // Waiting for the disk is skipped while it takes more than a tenth of the time.
  const bool hurried = time_syncing_ > 100ms + (begin - opened_) / 10;
  // ext4 and btrfs start a disk write when a file is renamed over another, but not when the two
  // swap names, which makes that five times as fast.
  if (hurried && renameat2(folder, draft.c_str(), folder, name_.c_str(), RENAME_EXCHANGE) == 0) {
    unlinkat(folder, draft.c_str(), 0);
  } else {
    if (!hurried && fsync(file.get()) != 0) discard(draft);
    if (renameat(folder, draft.c_str(), folder, name_.c_str()) != 0) discard(draft);
    if (!hurried) time_syncing_ += Clock::now() - begin;
  }
  file_ = std::move(file);
  synced_ = false;
}

void LockedFile::sync() {
  if (synced_) return;
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (fsync(file_.get()) != 0 || (fsync(folder_.get()) != 0 && errno != EINVAL)) {
    fail("cannot write it to the disk");
  }
  synced_ = true;
}

Descriptor LockedFile::write_draft(const std::string& draft, std::string_view content) const {
  constexpr int flags = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC;
  Descriptor file(openat(folder_.get(), draft.c_str(), flags, DEFFILEMODE));
  if (!file) discard(draft);
  if (file_) copy_owner_and_mode(file_.get(), file.get());
  if (flock(file.get(), LOCK_EX | LOCK_NB) != 0 || !write_all(file.get(), content)) discard(draft);
  return file;
}

void LockedFile::discard(const std::string& draft) const {
  const std::string cause = std::strerror(errno);
  unlinkat(folder_.get(), draft.c_str(), 0);
  throw InputError(fmt::format("{}: cannot {}: {}{}", shown_, file_ ? "save it" : "create it",
                               cause, file_ ? "; it keeps all that was saved before" : ""));
}

void LockedFile::fail(std::string_view action) const {
  throw InputError(fmt::format("{}: {}: {}", shown_, action, std::strerror(errno)));
}

}  // namespace gammatwin
