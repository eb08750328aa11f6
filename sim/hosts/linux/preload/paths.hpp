#pragma once

#include <cstdint>

namespace gammatwin::preload {

enum class Place : std::uint8_t {
  elsewhere,
  device,     ///< the twin's /dev/i2c-N or /dev/i2c/N
  other_bus,  ///< hidden, so that no real bus is reached
  bus_list,   ///< /proc/bus/i2c
};

/// `folder` is as for `openat`.
Place place_of(int folder, const char* path);

/// For anything but `elsewhere`: a descriptor or a negative errno.
long open_place(Place place, int flags);

}  // namespace gammatwin::preload
