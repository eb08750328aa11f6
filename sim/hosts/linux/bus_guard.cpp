#include "sim/hosts/linux/bus_guard.hpp"

#include <linux/filter.h>
#include <linux/i2c-dev.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <utility>

namespace gammatwin {

bool forbid_real_buses() {
  constexpr unsigned low_half = std::endian::native == std::endian::big ? 4 : 0;
  std::array<sock_filter, 7> filter{{
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ioctl, 0, 4),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[1]) + low_half),
      BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, I2C_RETRIES, 0, 2),
      BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, I2C_SMBUS, 1, 0),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  }};
  const sock_fprog program{filter.size(), filter.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

std::optional<std::string> find_real_bus() {
  // A container may have a device but no /sys, and /sys knows of a bus whatever its device is
  // called.
  for (const auto& [folder, prefix] :
       {std::pair{"/dev", "i2c-"}, {"/dev/i2c", ""}, {"/sys/class/i2c-dev", ""}}) {
    std::error_code no_such_folder;
    for (const auto& entry : std::filesystem::directory_iterator(folder, no_such_folder)) {
      if (entry.path().filename().string().starts_with(prefix)) return entry.path().string();
    }
  }
  return std::nullopt;
}

}  // namespace gammatwin
