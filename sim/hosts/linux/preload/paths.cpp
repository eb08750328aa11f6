// Opening a path, and the other calls that need only its stand-in or its name.

#include "sim/hosts/linux/preload/paths.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <climits>
#include <cstdarg>
#include <cstdlib>

#include "sim/hosts/linux/preload/busy_loop.hpp"
#include "sim/hosts/linux/preload/device.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {
namespace {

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

LastLink last_link_to_open(int flags) {
  const bool creates = (flags & (O_CREAT | O_EXCL)) == (O_CREAT | O_EXCL);
  return creates || (flags & O_NOFOLLOW) != 0 ? LastLink::keep : LastLink::follow;
}

}  // namespace

bool opens_plainly(const Location& location, int flags) {
  if (location.place() == Place::sysfs)
    return (flags & (O_ACCMODE | O_CREAT | O_TRUNC)) == O_RDONLY;
  return location.place() == Place::elsewhere || location.place() == Place::hidden;
}

long open_specially(const Location& location, int flags) {
  if (location.place() == Place::device) return open_device(flags);
  return location.place() == Place::bus_list ? open_bus_list(flags) : -EACCES;
}

#define OPEN_OR(folder, flags, otherwise)                          \
  note_opened(path);                                               \
  const Location location(folder, path, last_link_to_open(flags)); \
  path = location.stand_in();                                      \
  return opens_plainly(location, flags) ? (otherwise) : with_errno(open_specially(location, flags))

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

#define INTERPOSE_PATH(result, name, last, parameters, arguments) \
  INTERPOSE(result, name, const char* path, UNPACK parameters) {  \
    const Location location(AT_FDCWD, path, LastLink::last);      \
    return NEXT(name)(location.stand_in(), UNPACK arguments);     \
  }

INTERPOSE_PATH(int, access, follow, (int how), (how))
INTERPOSE_PATH(int, eaccess, follow, (int how), (how))
INTERPOSE_PATH(int, euidaccess, follow, (int how), (how))
// `ls -l` asks for these.
INTERPOSE_PATH(ssize_t, getxattr, follow, (const char* key, void* to, size_t room), (key, to, room))
INTERPOSE_PATH(ssize_t, lgetxattr, keep, (const char* key, void* to, size_t room), (key, to, room))
INTERPOSE_PATH(ssize_t, listxattr, follow, (char* to, size_t room), (to, room))
INTERPOSE_PATH(ssize_t, llistxattr, keep, (char* to, size_t room), (to, room))

INTERPOSE(int, chdir, const char* path) { return NEXT(chdir)(Location(AT_FDCWD, path).stand_in()); }

INTERPOSE(int, faccessat, int folder, const char* path, int how, int flags) {
  const Location location(folder, path, last_link_for(flags));
  return NEXT(faccessat)(folder, location.stand_in(), how, flags);
}

// A set-up script may give the device its rights. It has them all, and its stand-in is not ours.
#define INTERPOSE_CHANGE(name, folder, last, parameters, arguments)              \
  INTERPOSE(int, name, UNPACK parameters) {                                      \
    const Location location(folder, path, last);                                 \
    path = location.stand_in();                                                  \
    return location.place() == Place::device ? 0 : NEXT(name)(UNPACK arguments); \
  }

INTERPOSE_CHANGE(chmod, AT_FDCWD, LastLink::follow, (const char* path, mode_t mode), (path, mode))
INTERPOSE_CHANGE(fchmodat, at, last_link_for(flags),
                 (int at, const char* path, mode_t mode, int flags), (at, path, mode, flags))
INTERPOSE_CHANGE(chown, AT_FDCWD, LastLink::follow, (const char* path, uid_t user, gid_t group),
                 (path, user, group))
INTERPOSE_CHANGE(fchownat, at, last_link_for(flags),
                 (int at, const char* path, uid_t user, gid_t group, int flags),
                 (at, path, user, group, flags))

INTERPOSE(ssize_t, readlinkat, int folder, const char* path, char* to, size_t room) {
  const Location location(folder, path, LastLink::keep);
  return with_errno<ssize_t>(read_link(folder, location.stand_in(), to, room));
}

INTERPOSE(ssize_t, readlink, const char* path, char* to, size_t room) {
  return twin_readlinkat(AT_FDCWD, path, to, room);
}

INTERPOSE(char*, realpath, const char* path, char* to) {
  const Location location(AT_FDCWD, path);
  // Before that version it could not allocate.
  const auto resolve = next<twin_realpath>("realpath", "GLIBC_2.3");
  if (location.name() == nullptr) return resolve(location.place() == Place::hidden ? "" : path, to);
  if (NEXT(access)(location.stand_in(), F_OK) != 0) return nullptr;
  if (to == nullptr) return strdup(location.name());
  stpcpy(to, location.name());
  return to;
}

INTERPOSE(char*, canonicalize_file_name, const char* path) { return twin_realpath(path, nullptr); }

// What a fortified build calls. An overflow is left to the C library, which aborts.
INTERPOSE(char*, __realpath_chk, const char* path, char* to, size_t room) {
  return room >= PATH_MAX ? twin_realpath(path, to) : NEXT(__realpath_chk)(path, to, room);
}

INTERPOSE(ssize_t, __readlink_chk, const char* path, char* to, size_t count, size_t room) {
  return count <= room ? twin_readlink(path, to, count)
                       : NEXT(__readlink_chk)(path, to, count, room);
}

INTERPOSE(ssize_t, __readlinkat_chk, int folder, const char* path, char* to, size_t count,
          size_t room) {
  return count <= room ? twin_readlinkat(folder, path, to, count)
                       : NEXT(__readlinkat_chk)(folder, path, to, count, room);
}

}  // namespace gammatwin::preload
