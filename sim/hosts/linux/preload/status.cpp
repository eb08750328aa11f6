// The `stat` family. The device is described by its stand-in, with numbers of its own.

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "sim/hosts/linux/preload/device.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/location.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {
namespace {

/// `look` is the C library's call, and takes a path and flags.
template <typename Status, typename Look>
int describe(int folder, const char* path, int flags, Status* status, Look look) {
  const Location location(folder, path, last_link_for(flags));
  int result = look(location.stand_in(), flags);
  if (result != 0) return result;
  if (location.place() != Place::device) {
    const bool is_open_file = (flags & AT_EMPTY_PATH) != 0 && (path == nullptr || *path == '\0');
    if (!is_open_file || !is_device(folder)) return 0;
    result = look(device_stand_in, 0);
  }
  const auto bus = static_cast<unsigned>(settings().bus);
  if constexpr (std::is_same_v<Status, struct statx>) {
    status->stx_rdev_major = i2c_major;
    status->stx_rdev_minor = bus;
    status->stx_ino = device_inode;
  } else {
    status->st_rdev = makedev(i2c_major, bus);
    status->st_ino = device_inode;
  }
  return result;
}

}  // namespace

INTERPOSE(int, statx, int folder, const char* path, int flags, unsigned mask, struct statx* to) {
  return describe(folder, path, flags, to, [&](const char* seen, int how) {
    // Not the next `statx`, which may be a stand-in for the C library's that calls `syscall`.
    return with_errno(kernel(SYS_statx, folder, seen, how, mask, to));
  });
}

// The names with an x are what a program calls if it was built before glibc 2.33. Each platform
// has only one layout in use, so the version that they pass says nothing.
#define INTERPOSE_STAT(bits)                                                                      \
  INTERPOSE(int, fstatat##bits, int folder, const char* path, struct stat##bits* to, int flags) { \
    return describe(folder, path, flags, to, [&](const char* seen, int how) {                     \
      return NEXT(fstatat##bits)(folder, seen, to, how);                                          \
    });                                                                                           \
  }                                                                                               \
  INTERPOSE(int, stat##bits, const char* path, struct stat##bits* to) {                           \
    return describe(AT_FDCWD, path, 0, to,                                                        \
                    [&](const char* seen, int) { return NEXT(stat##bits)(seen, to); });           \
  }                                                                                               \
  INTERPOSE(int, lstat##bits, const char* path, struct stat##bits* to) {                          \
    return describe(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, to,                                      \
                    [&](const char* seen, int) { return NEXT(lstat##bits)(seen, to); });          \
  }                                                                                               \
  INTERPOSE(int, fstat##bits, int file, struct stat##bits* to) {                                  \
    const int result = NEXT(fstat##bits)(file, to);                                               \
    if (result != 0 || !S_ISSOCK(to->st_mode)) return result;                                     \
    return twin_fstatat##bits(file, "", to, AT_EMPTY_PATH);                                       \
  }                                                                                               \
  INTERPOSE(int, __fxstatat##bits, int, int at, const char* path, struct stat##bits* to,          \
            int flags) {                                                                          \
    return twin_fstatat##bits(at, path, to, flags);                                               \
  }                                                                                               \
  INTERPOSE(int, __xstat##bits, int, const char* path, struct stat##bits* to) {                   \
    return twin_stat##bits(path, to);                                                             \
  }                                                                                               \
  INTERPOSE(int, __lxstat##bits, int, const char* path, struct stat##bits* to) {                  \
    return twin_lstat##bits(path, to);                                                            \
  }                                                                                               \
  INTERPOSE(int, __fxstat##bits, int, int file, struct stat##bits* to) {                          \
    return twin_fstat##bits(file, to);                                                            \
  }

INTERPOSE_STAT()
INTERPOSE_STAT(64)

}  // namespace gammatwin::preload
