// The C library reads and writes a FILE without passing through `read` and `write`, so a stream
// on the device needs functions of its own.

#include <fcntl.h>
#include <stdio_ext.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

#include "sim/hosts/linux/preload/device.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/paths.hpp"

namespace gammatwin::preload {
namespace {

int descriptor_in(void* cookie) { return static_cast<int>(reinterpret_cast<long>(cookie)); }

FILE* device_stream(int descriptor, const char* mode) {
  const cookie_io_functions_t functions{
      .read = [](void* cookie, char* to,
                 size_t count) { return read(descriptor_in(cookie), to, count); },
      .write =
          [](void* cookie, const char* from, size_t count) {
            const ssize_t written = write(descriptor_in(cookie), from, count);
            return written < 0 ? 0 : written;
          },
      .seek = [](void* /*cookie*/, off64_t* /*at*/, int /*whence*/) { return with_errno(-ESPIPE); },
      .close = [](void* cookie) { return close(descriptor_in(cookie)); }};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the cookie is only ever a number.
  FILE* const stream = fopencookie(reinterpret_cast<void*>(long{descriptor}), mode, functions);
  if (stream != nullptr) stream->_fileno = descriptor;  // for ioctl(fileno(stream), ...)
  return stream;
}

int flags_for(const char* mode) {
  const int access = std::strchr(mode, '+') != nullptr ? O_RDWR
                     : *mode == 'r'                    ? O_RDONLY
                                                       : O_WRONLY;
  return access | (std::strchr(mode, 'e') != nullptr ? O_CLOEXEC : 0);
}

FILE* open_stream(const char* path, const char* mode,
                  FILE* (*otherwise)(const char*, const char*)) {
  const Location location(AT_FDCWD, path);
  if (opens_plainly(location, flags_for(mode))) return otherwise(location.stand_in(), mode);
  const int descriptor = with_errno(open_specially(location, flags_for(mode)));
  if (descriptor < 0) return nullptr;
  FILE* const stream = fdopen(descriptor, mode);
  if (stream == nullptr) kernel(SYS_close, descriptor);
  return stream;
}

}  // namespace

INTERPOSE(FILE*, fopen, const char* path, const char* mode) {
  return open_stream(path, mode, NEXT(fopen));
}

INTERPOSE(FILE*, fopen64, const char* path, const char* mode) {
  return open_stream(path, mode, NEXT(fopen64));
}

// An existing stream cannot be given other functions, and must not reach a real bus.
#define INTERPOSE_FREOPEN(name)                                              \
  INTERPOSE(FILE*, name, const char* path, const char* mode, FILE* stream) { \
    const Location location(AT_FDCWD, path);                                 \
    if (opens_plainly(location, flags_for(mode)))                            \
      return NEXT(name)(location.stand_in(), mode, stream);                  \
    errno = EOPNOTSUPP;                                                      \
    return nullptr;                                                          \
  }

INTERPOSE_FREOPEN(freopen)
INTERPOSE_FREOPEN(freopen64)

INTERPOSE(FILE*, fdopen, int descriptor, const char* mode) {
  return is_device(descriptor) ? device_stream(descriptor, mode) : NEXT(fdopen)(descriptor, mode);
}

// Without a buffer, a file is read in one call, but a stream like ours a byte at a time.
INTERPOSE(size_t, fread, void* to, size_t size, size_t count, FILE* stream) {
  if (__fbufsize(stream) != 1 || size * count == 0 || !is_device(stream->_fileno)) {
    return NEXT(fread)(to, size, count, stream);
  }
  size_t done = 0;
  while (done < size * count) {
    const ssize_t got = read(stream->_fileno, static_cast<char*>(to) + done, size * count - done);
    if (got <= 0) {
      stream->_flags |= _IO_ERR_SEEN;
      break;
    }
    done += got;
  }
  return done / size;
}

INTERPOSE(size_t, __fread_chk, void* to, size_t room, size_t size, size_t count, FILE* stream) {
  return size != 0 && count <= room / size ? twin_fread(to, size, count, stream)
                                           : NEXT(__fread_chk)(to, room, size, count, stream);
}

}  // namespace gammatwin::preload
