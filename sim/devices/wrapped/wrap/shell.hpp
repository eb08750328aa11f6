#pragma once

#include "sim/devices/wrapped/wrap/wiring.hpp"

namespace gammatwin::wrap {

inline constexpr const char* shell_name = "gammatwin_shell";

/// The Verilog that gives `top` the ports of abi.hpp. `parameters` are such as "CLK_HZ=20000000".
std::string shell_around(const std::string& top, const std::vector<std::string>& parameters,
                         const Wiring& wiring);

}  // namespace gammatwin::wrap
