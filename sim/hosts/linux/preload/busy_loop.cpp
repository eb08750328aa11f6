#include "sim/hosts/linux/preload/busy_loop.hpp"

#include <atomic>
#include <utility>

namespace gammatwin::preload {
namespace {

std::atomic<unsigned> new_things{0};
thread_local unsigned new_things_before_row = 0;
thread_local std::int64_t readings_in_a_row = 0;

/// Each thing sets one bit, for good. So even a loop that always opens a new file is found at last.
void note_thing(std::uint64_t thing) {
  constexpr int hash_bits = 16;
  static std::atomic<std::uint32_t> seen[(1U << hash_bits) / 32];
  const std::uint64_t hash = thing * 0x9e37'79b9'7f4a'7c15 >> (64 - hash_bits);
  std::atomic<std::uint32_t>& word = seen[hash / 32];
  const std::uint32_t bit = 1U << hash % 32;
  if ((word & bit) != 0) return;
  word |= bit;
  ++new_things;
}

}  // namespace

std::int64_t count_reading(CallSite site) {
  note_thing(static_cast<std::uint64_t>(site));
  if (const unsigned now = new_things; std::exchange(new_things_before_row, now) != now)
    restart_count();
  return ++readings_in_a_row;
}

void note_opened(const char* path) {
  std::uint64_t hash = 0;
  for (; path != nullptr && *path != '\0'; ++path) {
    hash = hash * 131 + static_cast<unsigned char>(*path);
  }
  note_thing(hash);
}

void restart_count() { readings_in_a_row = 0; }

}  // namespace gammatwin::preload
