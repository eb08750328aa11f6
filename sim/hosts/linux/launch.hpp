#pragma once

#include "sim/hosts/linux/child.hpp"

namespace gammatwin {

/// How to start `command` with the preloaded library, which is to be given `setting` as
/// `wire::variable`. Throws `InputError` if the program is missing or cannot be intercepted.
Launch intercepted_launch(const std::vector<std::string>& command, const std::string& setting);

}  // namespace gammatwin
