#pragma once

#include <dlfcn.h>
#include <sys/syscall.h>

#include <atomic>
#include <cerrno>
#include <type_traits>

/// Defines the C library's function `name`. The definition has a name of its own, so that it need
/// not match what one version or another of the headers declares.
#define INTERPOSE(result, name, ...)                                                        \
  extern "C" [[gnu::visibility("default")]] result twin_##name(__VA_ARGS__) __asm__(#name); \
  result twin_##name(__VA_ARGS__)

/// The function that an `INTERPOSE` hides.
#define NEXT(name) (::gammatwin::preload::next<twin_##name>(#name))

/// Takes the parentheses off a list that was passed to a macro.
#define UNPACK(...) __VA_ARGS__

namespace gammatwin::preload {

/// Looks it up on first use: other libraries' constructors can run before ours.
template <auto wrapper>
auto next(const char* name, const char* version = nullptr) {
  static std::atomic<void*> cache;
  void* found = cache.load(std::memory_order_relaxed);
  if (found == nullptr) {
    if (version != nullptr) found = dlvsym(RTLD_NEXT, name, version);
    if (found == nullptr) found = dlsym(RTLD_NEXT, name);
    cache.store(found, std::memory_order_relaxed);
  }
  return reinterpret_cast<decltype(wrapper)>(found);
}

extern "C" long twin_syscall(long number, ...) __asm__("syscall")
    __attribute__((visibility("default")));

/// A system call that neither this library nor a sanitizer sees. It gives the result or the
/// negative errno, and leaves `errno` alone.
template <typename... Arguments>
long kernel(long number, Arguments... arguments) {
  [[maybe_unused]] const auto word = []<typename T>(T value) {
    if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      return static_cast<long>(value);
    } else {
      return reinterpret_cast<long>(value);
    }
  };
  const int saved = errno;
  long result = NEXT(syscall)(number, word(arguments)...);
  if (result == -1) result = -errno;
  errno = saved;
  return result;
}

/// From the kernel's way of failing to the C library's.
template <typename T = int>
T with_errno(long result) {
  if (result >= 0) return static_cast<T>(result);
  errno = static_cast<int>(-result);
  return -1;
}

}  // namespace gammatwin::preload
