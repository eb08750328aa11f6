#pragma once

#include <cstdint>

/// Tells a busy loop from a runtime that is starting, though both read the clock thousands of
/// times. A start keeps doing something new: it opens another file, or reads the clock from another
/// place in its code. A loop soon runs out of new things.
namespace gammatwin::preload {

/// Where a function was called from, and how deep in the stack.
enum class CallSite : std::uintptr_t {};

#define CALL_SITE                                                                                \
  ::gammatwin::preload::CallSite(reinterpret_cast<std::uintptr_t>(__builtin_return_address(0)) * \
                                     31 +                                                        \
                                 reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)))

/// So many readings in a row are a busy loop.
inline constexpr std::int64_t busy_loop_readings = 2000;

/// Gives how many readings this thread has now made in a row, with nothing new in its process.
std::int64_t count_reading(CallSite site);
void note_opened(const char* path);
/// The thread has done something that a busy loop would not.
void restart_count();

}  // namespace gammatwin::preload
