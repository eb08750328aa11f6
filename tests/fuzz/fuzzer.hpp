#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace gammatwin::fuzz {

/// Each target defines this. Any exception that leaves it is a fault.
void try_input(std::string_view bytes);

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "does not hold: %s\n", property);
  std::abort();
}

}  // namespace gammatwin::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is one file
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  gammatwin::fuzz::try_input({data, size});
  return 0;
}
