#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstring>

#include "expect.h"

/// Room for a T, filled with junk, that ends where memory does. A library that takes T to be larger
/// than the program does crashes on it, and one that has put a member in its padding reads junk.
template <typename T>
void* fenced() {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void* pages = mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  EXPECT(pages != MAP_FAILED && sizeof(T) <= page);
  char* fence = static_cast<char*>(std::memset(pages, 0xa5, page)) + page;
  EXPECT(mprotect(fence, page, PROT_NONE) == 0);
  return fence - sizeof(T);
}
