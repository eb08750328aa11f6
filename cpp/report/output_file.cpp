#include "cpp/report/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <utility>

namespace gammatwin {
namespace {

[[noreturn]] void refuse_output(const std::filesystem::path& path, int error) {
  if (error == EPIPE && OutputFile::is_standard_output(path)) throw OutputClosed();
  throw InputError(fmt::format("cannot write {}: {}",
                               path == "-" ? "to standard output" : path.string(),
                               error == ENOENT ? "its folder does not exist" : strerror(error)));
}

}  // namespace

/// Unlike `std::filebuf` it keeps the cause of the first failure, and child programs do not
/// inherit its file.
class OutputFile::Buffer : public std::streambuf {
 public:
  explicit Buffer(const std::filesystem::path& path) : path_(path) {
    setp(space_.data(), space_.data() + space_.size());
    if (is_standard_output(path)) {
      std::fflush(stdout);
      file_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    } else {
      check(path);
      if (!open_draft()) file_ = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    }
    if (file_ < 0) refuse_output(path, errno);
  }

  ~Buffer() override {
    if (file_ >= 0) close(file_);
    if (!draft_.empty()) unlink(draft_.c_str());
  }

  void commit() {
    if (drain() && nameless_ && !name_draft()) error_ = errno;
    if (error_ == 0 && close(std::exchange(file_, -1)) != 0) error_ = errno;
    if (error_ == 0 && !draft_.empty() && rename(draft_.c_str(), path_.c_str()) != 0) {
      error_ = errno;
    }
    if (error_ != 0) refuse_output(path_, error_);
    draft_.clear();
  }

 private:
  std::string descriptor_path() const { return fmt::format("/proc/self/fd/{}", file_); }

  bool name_draft() const {
    return linkat(AT_FDCWD, descriptor_path().c_str(), AT_FDCWD, draft_.c_str(),
                  AT_SYMLINK_FOLLOW) == 0;
  }

  /// False where the file cannot be replaced, but only written to.
  bool open_draft() {
    struct stat old = {};
    const bool exists = lstat(path_.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) return false;
    const auto folder = path_.parent_path() / ".";
    const auto draft = folder / fmt::format(".gammatwin-{}-{:x}.tmp", getpid(),
                                            std::filesystem::hash_value(path_));
    // A draft that has no name until it is whole leaves nothing behind, even after `kill -9`.
    file_ = open(folder.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
    nameless_ = file_ >= 0 && access(descriptor_path().c_str(), F_OK) == 0;
    if (!nameless_) {
      if (file_ >= 0) close(file_);
      file_ = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (file_ < 0 && errno != EACCES) refuse_output(path_, errno);
    if (file_ < 0) return false;
    if (exists) fchmod(file_, old.st_mode & 0777);
    draft_ = draft;
    return true;
  }

  bool drain() {
    for (const char* next = pbase(); next < pptr() && error_ == 0;) {
      const ssize_t count = write(file_, next, pptr() - next);
      if (count >= 0) next += count;
      if (count < 0 && errno != EINTR) error_ = errno;
    }
    setp(pbase(), epptr());
    return error_ == 0;
  }

  int_type overflow(int_type next) override {
    if (!drain()) return traits_type::eof();
    return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
  }

  std::filesystem::path path_;
  std::filesystem::path draft_;
  bool nameless_ = false;
  int file_ = -1;
  int error_ = 0;
  std::array<char, 1 << 16> space_{};
};

OutputFile::OutputFile(const std::filesystem::path& path)
    : buffer_(std::make_unique<Buffer>(path)), stream_(buffer_.get()) {}

OutputFile::~OutputFile() = default;

void OutputFile::check(const std::filesystem::path& path) {
  if (is_standard_output(path)) return;
  struct stat file = {};
  const bool exists = stat(path.c_str(), &file) == 0;
  if (!exists && errno != ENOENT) refuse_output(path, errno);
  if (exists && S_ISDIR(file.st_mode)) refuse_output(path, EISDIR);
  const auto needed = exists ? path : path.parent_path() / ".";
  if (access(needed.c_str(), W_OK) != 0) refuse_output(path, errno);
}

bool OutputFile::is_standard_output(const std::filesystem::path& path) {
  if (path == "-") return true;
  struct stat file = {};
  struct stat output = {};
  if (stat(path.c_str(), &file) != 0 || fstat(STDOUT_FILENO, &output) != 0) return false;
  const bool same_file = file.st_dev == output.st_dev && file.st_ino == output.st_ino;
  return same_file && !S_ISCHR(file.st_mode);
}

void OutputFile::commit() { buffer_->commit(); }

}  // namespace gammatwin
