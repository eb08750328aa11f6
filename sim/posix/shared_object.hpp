#pragma once

#include <sys/mman.h>

#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// A `T` in memory that several processes share, with all its bytes zero at first. Its file has no
/// name, so nothing can be left behind.
template <typename T>
class SharedObject {
 public:
  SharedObject() : SharedObject(new_file()) {}
  /// For the `file()` of another process's.
  explicit SharedObject(Descriptor file)
      : file_(std::move(file)),
        memory_(mmap(nullptr, sizeof(T), PROT_READ | PROT_WRITE, MAP_SHARED, file_.get(), 0)) {
    if (memory_ == MAP_FAILED) Descriptor::fail("share memory");
  }
  ~SharedObject() { munmap(memory_, sizeof(T)); }
  SharedObject(const SharedObject&) = delete;
  SharedObject& operator=(const SharedObject&) = delete;

  T& operator*() const { return *static_cast<T*>(memory_); }
  T* operator->() const { return static_cast<T*>(memory_); }
  const Descriptor& file() const { return file_; }

 private:
  static Descriptor new_file() {
    Descriptor file(memfd_create("gammatwin", MFD_CLOEXEC), "share memory");
    if (ftruncate(file.get(), sizeof(T)) != 0) Descriptor::fail("share memory");
    return file;
  }

  Descriptor file_;
  void* memory_;
};

}  // namespace gammatwin
