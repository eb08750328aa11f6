#include "sim/posix/memory_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>

namespace gammatwin {

MemoryFile::MemoryFile() : file_(memfd_create("gammatwin", MFD_CLOEXEC), "make a file in memory") {
  fcntl(descriptor(), F_SETFL, O_APPEND);
}

bool MemoryFile::append(std::string_view text) const {
  return write(descriptor(), text.data(), text.size()) == std::ssize(text);
}

std::string MemoryFile::text(std::size_t most) const {
  const off_t size = std::max<off_t>(lseek(descriptor(), 0, SEEK_END), 0);
  std::string end(std::min(static_cast<std::size_t>(size), most), '\0');
  const ssize_t count = pread(descriptor(), end.data(), end.size(), size - std::ssize(end));
  end.resize(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  return end;
}

}  // namespace gammatwin
