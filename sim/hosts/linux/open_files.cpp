#include "sim/hosts/linux/open_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/mman.h>

#include <vector>

namespace gammatwin {
namespace {

/// Closing it would not do, since a process may still have a copy.
void end_locks(const Descriptor& proxy) {
  if (!proxy) return;
  flock(proxy.get(), LOCK_UN);
  struct flock all = {};
  all.l_type = F_UNLCK;
  fcntl(proxy.get(), F_OFD_SETLK, &all);
}

}  // namespace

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

const Descriptor* OpenFiles::proxy(std::uint64_t inode) {
  const auto found = entries_.find(inode);
  if (found == entries_.end()) return nullptr;
  Entry& entry = found->second;
  if (!locked_) locked_ = Descriptor(memfd_create("gammatwin-locks", MFD_CLOEXEC));
  if (!entry.proxy) {
    const std::string path = fmt::format("/proc/self/fd/{}", locked_.get());
    entry.proxy =
        Descriptor(::open(path.c_str(), (entry.file.open_flags() & O_ACCMODE) | O_CLOEXEC));
  }
  return entry.proxy ? &entry.proxy : nullptr;
}

bool OpenFiles::attend() {
  // Room for all, so that no lock outlives a close that came before this.
  std::vector<epoll_event> events(entries_.size() + 1);
  const int count = epoll_wait(descriptor(), events.data(), static_cast<int>(events.size()), 0);
  bool written = false;
  for (int i = 0; i < count; ++i) {
    const std::uint64_t inode = events[i].data.u64;
    Entry& entry = entries_.at(inode);
    written = entry.connection.discard() || written;
    if (!entry.connection.is_closed()) continue;
    end_locks(entry.proxy);
    entries_.erase(inode);
  }
  return written;
}

}  // namespace gammatwin
