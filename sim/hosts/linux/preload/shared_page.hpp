#pragma once

#include "sim/hosts/linux/preload/protocol.hpp"

namespace gammatwin::preload {

/// Maps it on first use. Null if the server cannot be reached.
wire::Page* shared_page();

}  // namespace gammatwin::preload
