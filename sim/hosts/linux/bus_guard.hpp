#pragma once

#include <optional>
#include <string>

namespace gammatwin {

/// Has the kernel answer every i2c-dev ioctl of this process and its children with EPERM, for
/// good. The preloaded library never makes one, so this stops only code that goes round it.
/// False, with `errno` set, if the kernel refuses, as one without seccomp does.
[[nodiscard]] bool forbid_real_buses();

/// The path of one of this machine's I2C buses, if it has any.
std::optional<std::string> find_real_bus();

}  // namespace gammatwin
