#pragma once

#include <string_view>

namespace gammatwin {

/// "0.1.0"
std::string_view version();

}  // namespace gammatwin
