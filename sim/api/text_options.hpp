#pragma once

#include <span>
#include <string_view>

#include <gammatwin/twin.hpp>

namespace gammatwin {

/// The arguments of `gammatwin_create`. Throws `InputError`.
Twin::Options parse_twin_options(std::string_view chips,
                                 std::span<const std::string_view> settings);

}  // namespace gammatwin
