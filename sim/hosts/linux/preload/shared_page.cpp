#include "sim/hosts/linux/preload/shared_page.hpp"

#include <sys/mman.h>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {

wire::Page* shared_page() {
  static std::atomic<wire::Page*> page;
  if (page != nullptr) return page;
  const int file =
      ServerConnection(ServerConnection::Use::own).call_for_descriptor({wire::Verb::share});
  if (file < 0) return nullptr;
  const int saved = errno;
  // Two threads may both map it, which does no harm.
  void* const mapped =
      mmap(nullptr, sizeof(wire::Page), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  errno = saved;
  kernel(SYS_close, file);
  if (mapped != MAP_FAILED) page = static_cast<wire::Page*>(mapped);
  return page;
}

}  // namespace gammatwin::preload
