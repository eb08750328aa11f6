#pragma once

#include "sim/hosts/linux/preload/protocol.hpp"
#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// The server's view of the `wire::Page`. Its file has no name, so nothing can be left behind.
class SharedMemory {
 public:
  SharedMemory();
  ~SharedMemory();
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;

  wire::Page& page() const { return *page_; }
  const Descriptor& file() const { return file_; }
  /// Does nothing if the page has no such bell.
  void ring(std::int64_t bell) const;

 private:
  Descriptor file_;
  wire::Page* page_;
};

}  // namespace gammatwin
