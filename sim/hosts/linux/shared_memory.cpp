#include "sim/hosts/linux/shared_memory.hpp"

#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <climits>
#include <new>

namespace gammatwin {

SharedMemory::SharedMemory() : file_(memfd_create("gammatwin", MFD_CLOEXEC), "share memory") {
  void* const memory =
      mmap(nullptr, sizeof(wire::Page), PROT_READ | PROT_WRITE, MAP_SHARED, file_.get(), 0);
  if (memory == MAP_FAILED || ftruncate(file_.get(), sizeof(wire::Page)) != 0) {
    Descriptor::fail("share memory");
  }
  page_ = new (memory) wire::Page{};
}

SharedMemory::~SharedMemory() { munmap(page_, sizeof(wire::Page)); }

void SharedMemory::ring(std::int64_t bell) const {
  if (static_cast<std::size_t>(bell) >= wire::bell_count) return;
  ++page_->bells[bell];
  syscall(SYS_futex, &page_->bells[bell], FUTEX_WAKE, INT_MAX);
}

}  // namespace gammatwin
