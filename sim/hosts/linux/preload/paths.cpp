#include "sim/hosts/linux/preload/paths.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdlib>

#include "sim/hosts/linux/preload/busy_loop.hpp"
#include "sim/hosts/linux/preload/device.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {
namespace {

constexpr unsigned i2c_major = 89;

struct statx status_of(int folder, const char* path) {
  struct statx status = {};
  kernel(SYS_statx, folder, path, 0, STATX_TYPE | STATX_INO, &status);
  return status;
}

/// Whether the first `length` characters of `path` lead to /dev.
bool leads_to_dev(int folder, const char* path, std::size_t length) {
  char parent[256];
  if (length + 2 > sizeof parent) return false;
  stpcpy(static_cast<char*>(mempcpy(parent, path, length)), ".");
  const struct statx one = status_of(folder, parent);
  const struct statx dev = status_of(AT_FDCWD, "/dev");
  return one.stx_ino == dev.stx_ino && one.stx_dev_major == dev.stx_dev_major &&
         one.stx_dev_minor == dev.stx_dev_minor;
}

/// The N of a path that is spelt like /dev/i2c-N or /dev/i2c/N, or -1.
long bus_named(int folder, const char* path) {
  const char* const end = path + std::strlen(path);
  const char* digits = end;
  while (digits > path && digits[-1] >= '0' && digits[-1] <= '9') --digits;
  if (digits == end || end - digits > 9 || digits - path < 4) return -1;
  const char* const name = digits - 4;
  if (std::strncmp(name, "i2c-", 4) != 0 && std::strncmp(name, "i2c/", 4) != 0) return -1;
  return leads_to_dev(folder, path, name - path) ? std::strtol(digits, nullptr, 10) : -1;
}

long open_bus_list(int flags) {
  const Buffer text(256);
  const std::int64_t size = ServerConnection().call({wire::Verb::describe}, text);
  if (size < 0) return static_cast<long>(size);
  const long file = kernel(SYS_memfd_create, +"i2c", (flags & O_CLOEXEC) != 0 ? MFD_CLOEXEC : 0);
  kernel(SYS_write, file, text.payload(), size);
  kernel(SYS_lseek, file, 0, SEEK_SET);
  return file;
}

mode_t mode_argument(int flags, va_list rest) {
  return (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
}

/// What stands in for a path when it is only looked at: /dev/null is a character device that
/// everyone may use, and nothing is called "".
const char* stand_in(Place place, const char* path) {
  return place == Place::device ? "/dev/null" : place == Place::other_bus ? "" : path;
}

template <typename Status>
void set_device_number(Status* status) {
  const auto bus = static_cast<unsigned>(settings().bus);
  if constexpr (std::is_same_v<Status, struct statx>) {
    status->stx_rdev_major = i2c_major;
    status->stx_rdev_minor = bus;
  } else {
    status->st_rdev = makedev(i2c_major, bus);
  }
}

template <typename Status>
int describe_descriptor(int result, int descriptor, Status* status) {
  if (result == 0 && S_ISSOCK(status->st_mode) && is_device(descriptor)) {
    status->st_mode = S_IFCHR | 0666;
    set_device_number(status);
  }
  return result;
}

}  // namespace

Place place_of(int folder, const char* path) {
  if (settings().bus < 0 || path == nullptr) return Place::elsewhere;
  if (std::strcmp(path, "/proc/bus/i2c") == 0) return Place::bus_list;
  long bus = bus_named(folder, path);
  if (bus < 0) {
    // A real bus can have any name, through a link or a node of its own.
    const struct statx status = status_of(folder, path);
    if (!S_ISCHR(status.stx_mode) || status.stx_rdev_major != i2c_major) return Place::elsewhere;
    bus = status.stx_rdev_minor;
  }
  return bus == settings().bus ? Place::device : Place::other_bus;
}

long open_place(Place place, int flags) {
  if (place == Place::device) return open_device(flags);
  return place == Place::bus_list ? open_bus_list(flags) : -ENOENT;
}

#define OPEN_OR(folder, flags, otherwise)     \
  note_opened(path);                          \
  const Place place = place_of(folder, path); \
  return place == Place::elsewhere ? (otherwise) : with_errno(open_place(place, flags))

#define INTERPOSE_OPEN(name, folder, parameters, arguments)              \
  INTERPOSE(int, name, UNPACK parameters, int flags, ...) {              \
    va_list rest;                                                        \
    va_start(rest, flags);                                               \
    const mode_t mode = mode_argument(flags, rest);                      \
    va_end(rest);                                                        \
    OPEN_OR(folder, flags, NEXT(name)(UNPACK arguments, flags, mode));   \
  }                                                                      \
  INTERPOSE(int, __##name##_2, UNPACK parameters, int flags) {           \
    OPEN_OR(folder, flags, NEXT(__##name##_2)(UNPACK arguments, flags)); \
  }

INTERPOSE_OPEN(open, AT_FDCWD, (const char* path), (path))
INTERPOSE_OPEN(open64, AT_FDCWD, (const char* path), (path))
INTERPOSE_OPEN(openat, at, (int at, const char* path), (at, path))
INTERPOSE_OPEN(openat64, at, (int at, const char* path), (at, path))

INTERPOSE(int, creat, const char* path, mode_t mode) {
  OPEN_OR(AT_FDCWD, O_WRONLY, NEXT(creat)(path, mode));
}

INTERPOSE(int, creat64, const char* path, mode_t mode) {
  OPEN_OR(AT_FDCWD, O_WRONLY, NEXT(creat64)(path, mode));
}

#define INTERPOSE_ACCESS(name, folder, parameters, arguments) \
  INTERPOSE(int, name, UNPACK parameters) {                   \
    path = stand_in(place_of(folder, path), path);            \
    return NEXT(name)(UNPACK arguments);                      \
  }

INTERPOSE_ACCESS(access, AT_FDCWD, (const char* path, int how), (path, how))
INTERPOSE_ACCESS(eaccess, AT_FDCWD, (const char* path, int how), (path, how))
INTERPOSE_ACCESS(euidaccess, AT_FDCWD, (const char* path, int how), (path, how))
INTERPOSE_ACCESS(faccessat, at, (int at, const char* path, int how, int flags),
                 (at, path, how, flags))

#define INTERPOSE_STAT(name, folder, parameters, arguments)           \
  INTERPOSE(int, name, UNPACK parameters) {                           \
    const Place place = place_of(folder, path);                       \
    path = stand_in(place, path);                                     \
    const int result = NEXT(name)(UNPACK arguments);                  \
    if (result == 0 && place == Place::device) set_device_number(to); \
    return result;                                                    \
  }

INTERPOSE_STAT(stat, AT_FDCWD, (const char* path, struct stat* to), (path, to))
INTERPOSE_STAT(stat64, AT_FDCWD, (const char* path, struct stat64* to), (path, to))
INTERPOSE_STAT(lstat, AT_FDCWD, (const char* path, struct stat* to), (path, to))
INTERPOSE_STAT(lstat64, AT_FDCWD, (const char* path, struct stat64* to), (path, to))
INTERPOSE_STAT(fstatat, at, (int at, const char* path, struct stat* to, int flags),
               (at, path, to, flags))
INTERPOSE_STAT(fstatat64, at, (int at, const char* path, struct stat64* to, int flags),
               (at, path, to, flags))
INTERPOSE_STAT(statx, at, (int at, const char* path, int flags, unsigned mask, struct statx* to),
               (at, path, flags, mask, to))

INTERPOSE(int, fstat, int descriptor, struct stat* to) {
  return describe_descriptor(NEXT(fstat)(descriptor, to), descriptor, to);
}

INTERPOSE(int, fstat64, int descriptor, struct stat64* to) {
  return describe_descriptor(NEXT(fstat64)(descriptor, to), descriptor, to);
}

}  // namespace gammatwin::preload
