#pragma once

namespace gammatwin {

/// Has the kernel answer every i2c-dev ioctl of this process and its children with EPERM, for
/// good. The preloaded library never makes one, so this stops only code that goes round it.
/// It does nothing on a kernel without seccomp.
void forbid_real_buses();

}  // namespace gammatwin
