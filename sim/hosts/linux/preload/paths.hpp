#pragma once

#include "sim/hosts/linux/preload/location.hpp"

namespace gammatwin::preload {

/// Whether the C library can open the location's stand-in, with these flags, in place of the path.
bool opens_plainly(const Location& location, int flags);

/// For the rest: a descriptor or a negative errno.
long open_specially(const Location& location, int flags);

}  // namespace gammatwin::preload
