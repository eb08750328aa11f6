#include "cpp/text/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "cpp/text/error.hpp"

namespace gammatwin {
namespace {

class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path)
      : name_(path == "-" ? "standard input" : path.string()),
        descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail();
  }
  ~InputFile() { ::close(descriptor_); }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  std::size_t read(std::span<char> buffer) const {
    // Not repeated after a signal, so that Ctrl-C ends a wait for the terminal.
    const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
    if (count < 0) fail();
    return static_cast<std::size_t>(count);
  }

 private:
  [[noreturn]] void fail() const {
    throw InputError(fmt::format("{}: cannot be read: {}", name_, std::strerror(errno)));
  }

  std::string name_;
  int descriptor_;
};

}  // namespace

ByteSource open_file(const std::filesystem::path& path) {
  return [file = std::make_shared<InputFile>(path)](std::span<char> buffer) {
    return file->read(buffer);
  };
}

ByteSource open_bytes(std::string_view bytes) {
  return [bytes](std::span<char> buffer) mutable {
    const std::size_t count = bytes.copy(buffer.data(), buffer.size());
    bytes.remove_prefix(count);
    return count;
  };
}

std::string read_file(const std::filesystem::path& path, std::size_t most) {
  const InputFile file(path);
  std::string bytes;
  std::array<char, 16'384> buffer{};
  while (const std::size_t count = file.read(buffer)) {
    if (count > most - bytes.size()) {
      throw InputError(fmt::format(
          "{}: is longer than the limit of {} bytes; is it the right file?", path.string(), most));
    }
    bytes.append(buffer.data(), count);
  }
  return bytes;
}

}  // namespace gammatwin
