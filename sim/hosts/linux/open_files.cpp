#include "sim/hosts/linux/open_files.hpp"

#include <sys/epoll.h>

#include <array>

namespace gammatwin {

OpenFiles::OpenFiles(Adapter& adapter)
    : adapter_(adapter), events_(epoll_create1(EPOLL_CLOEXEC), "watch the open files") {}

void OpenFiles::open(Connection connection, const wire::Call& call) {
  epoll_event event{EPOLLIN, {.u64 = call.file}};
  if (epoll_ctl(descriptor(), EPOLL_CTL_ADD, connection.descriptor(), &event) != 0) {
    return connection.answer(-ENFILE);
  }
  connection.answer(0);
  connection.silence();
  entries_.erase(call.file);
  entries_.emplace(call.file,
                   Entry{std::move(connection), {adapter_, static_cast<int>(call.argument)}});
}

I2cFile* OpenFiles::find(std::uint64_t inode) {
  const auto entry = entries_.find(inode);
  return entry != entries_.end() ? &entry->second.file : nullptr;
}

bool OpenFiles::attend() {
  std::array<epoll_event, 64> events{};
  const int count = epoll_wait(descriptor(), events.data(), events.size(), 0);
  bool written = false;
  for (int i = 0; i < count; ++i) {
    const std::uint64_t inode = events[i].data.u64;
    Connection& connection = entries_.at(inode).connection;
    written = connection.discard() || written;
    if (connection.is_closed()) entries_.erase(inode);
  }
  return written;
}

}  // namespace gammatwin
