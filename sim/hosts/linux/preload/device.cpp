#include "sim/hosts/linux/preload/device.hpp"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <sys/ioctl.h>
#include <sys/uio.h>

#include <algorithm>
#include <cstdarg>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/real_waits.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {
namespace {

/// False for a bad pointer, which a real driver answers with EFAULT and not with a crash.
bool copy(void* to, const void* from, std::size_t size) {
  if (size == 0) return true;
  const iovec target{to, size};
  const iovec source{const_cast<void*>(from), size};
  const long copied = kernel(SYS_process_vm_readv, kernel(SYS_gettid), &target, 1, &source, 1, 0);
  if (copied >= 0 || copied == -EFAULT) return copied == static_cast<long>(size);
  // Some containers forbid that call.
  if (to == nullptr || from == nullptr) return false;
  std::memcpy(to, from, size);
  return true;
}

/// For a call that may reach the wire.
long transfer(wire::Call call, const Buffer& buffer) {
  call.process = static_cast<std::int32_t>(kernel(SYS_getpid));
  call.thread = static_cast<std::int32_t>(kernel(SYS_gettid));
  before_driving();
  const auto result = static_cast<long>(ServerConnection().call(call, buffer));
  after_transfer();
  return result;
}

long call_ioctl(int descriptor, unsigned command, const Buffer& buffer, void* argument = nullptr) {
  return transfer({wire::Verb::ioctl, static_cast<std::uint32_t>(buffer.capacity()),
                   inode_of(descriptor), command, reinterpret_cast<std::uintptr_t>(argument)},
                  buffer);
}

long ioctl_functions(int descriptor, void* argument) {
  const long functions = call_ioctl(descriptor, I2C_FUNCS, Buffer());
  if (functions < 0) return functions;
  return copy(argument, &functions, sizeof functions) ? 0 : -EFAULT;
}

long ioctl_transfer(int descriptor, const void* argument) {
  i2c_rdwr_ioctl_data list{};
  i2c_msg messages[I2C_RDWR_IOCTL_MAX_MSGS];
  if (!copy(&list, argument, sizeof list)) return -EFAULT;
  if (list.msgs == nullptr || list.nmsgs == 0 || list.nmsgs > I2C_RDWR_IOCTL_MAX_MSGS) {
    return -EINVAL;
  }
  if (!copy(messages, list.msgs, list.nmsgs * sizeof(i2c_msg))) return -EFAULT;

  std::size_t size = 0;
  for (unsigned i = 0; i < list.nmsgs; ++i) {
    if (messages[i].len > wire::longest_message) return -EINVAL;
    size += sizeof(wire::Segment) + messages[i].len;
  }
  const Buffer buffer(size);
  std::uint8_t* at = buffer.payload();
  if (at == nullptr) return -ENOMEM;
  for (unsigned i = 0; i < list.nmsgs; ++i) {
    const wire::Segment segment{messages[i].addr, messages[i].flags, messages[i].len};
    at = static_cast<std::uint8_t*>(mempcpy(at, &segment, sizeof segment));
    if (!copy(at, messages[i].buf, segment.length)) return -EFAULT;
    at += segment.length;
  }

  const long result = call_ioctl(descriptor, I2C_RDWR, buffer);
  at = buffer.payload();
  for (unsigned i = 0; result >= 0 && i < list.nmsgs; ++i) {
    wire::Segment segment{};
    std::memcpy(&segment, at, sizeof segment);
    at += sizeof segment;
    if ((segment.flags & I2C_M_RD) != 0 && !copy(messages[i].buf, at, segment.length)) {
      return -EFAULT;
    }
    at += segment.length;
  }
  return result;
}

/// How much of the caller's `i2c_smbus_data` may be touched.
std::size_t smbus_data_size(const i2c_smbus_ioctl_data& request) {
  switch (request.size) {
    case I2C_SMBUS_QUICK:
      return 0;
    case I2C_SMBUS_BYTE:
      return request.read_write == I2C_SMBUS_READ ? 1 : 0;
    case I2C_SMBUS_BYTE_DATA:
      return 1;
    case I2C_SMBUS_WORD_DATA:
    case I2C_SMBUS_PROC_CALL:
      return 2;
    default:
      return sizeof(i2c_smbus_data);
  }
}

long ioctl_smbus(int descriptor, const void* argument) {
  i2c_smbus_ioctl_data request{};
  if (!copy(&request, argument, sizeof request)) return -EFAULT;
  if (request.size > I2C_SMBUS_I2C_BLOCK_DATA || request.read_write > I2C_SMBUS_READ) {
    return -EINVAL;
  }
  const std::size_t size = smbus_data_size(request);
  if (size > 0 && request.data == nullptr) return -EINVAL;
  const bool both_ways =
      request.size == I2C_SMBUS_PROC_CALL || request.size == I2C_SMBUS_BLOCK_PROC_CALL;
  const bool reads = request.read_write == I2C_SMBUS_READ;

  wire::Smbus smbus{request.size, request.read_write, request.command, {.block = {}}};
  // A block read passes in the length that it wants.
  const bool takes_data = both_ways || !reads || request.size == I2C_SMBUS_I2C_BLOCK_DATA;
  if (takes_data && !copy(&smbus.data, request.data, size)) return -EFAULT;
  const Buffer buffer(sizeof smbus);
  std::memcpy(buffer.payload(), &smbus, sizeof smbus);
  const long result = call_ioctl(descriptor, I2C_SMBUS, buffer);
  if (result < 0 || !(both_ways || reads)) return result;
  return copy(request.data, buffer.payload() + offsetof(wire::Smbus, data), size) ? 0 : -EFAULT;
}

long ioctl_device(int descriptor, unsigned command, void* argument) {
  switch (command) {
    case I2C_FUNCS:
      return ioctl_functions(descriptor, argument);
    case I2C_RDWR:
      return ioctl_transfer(descriptor, argument);
    case I2C_SMBUS:
      return ioctl_smbus(descriptor, argument);
    case FIOCLEX:
    case FIONCLEX:
    case FIONBIO:  // These never reach a driver.
      return kernel(SYS_ioctl, descriptor, command, argument);
    default:
      return call_ioctl(descriptor, command, Buffer(), argument);
  }
}

/// Each piece is a transfer of its own, since i2c-dev has no vectored calls.
template <typename Move>
long move_pieces(int descriptor, const iovec* pieces, int count, Move move) {
  long total = 0;
  for (int i = 0; i < count; ++i) {
    if (pieces[i].iov_len == 0) continue;
    const long moved = move(descriptor, pieces[i].iov_base, pieces[i].iov_len);
    if (moved < 0) return total > 0 ? total : moved;
    total += moved;
    if (static_cast<std::size_t>(moved) < pieces[i].iov_len) break;
  }
  return total;
}

}  // namespace

long open_device(int flags) {
  if ((flags & O_DIRECTORY) != 0) return -ENOTDIR;
  if ((flags & (O_CREAT | O_EXCL)) == (O_CREAT | O_EXCL)) return -EEXIST;
  ServerConnection server(ServerConnection::Use::own);
  const std::int64_t result = server.call({.verb = wire::Verb::open,
                                           .file = inode_of(server.descriptor()),
                                           .argument = static_cast<unsigned>(flags)});
  if (result < 0) return static_cast<long>(result);
  if ((flags & O_CLOEXEC) == 0) kernel(SYS_fcntl, server.descriptor(), F_SETFD, 0);
  return server.release();
}

bool is_device(int descriptor) {
  const wire::Address& server = settings().server;
  sockaddr_un peer{};
  socklen_t size = sizeof peer;
  return kernel(SYS_getpeername, descriptor, &peer, &size) == 0 && size == server.size &&
         std::memcmp(&peer, &server.socket, size) == 0;
}

long read_device(int descriptor, void* bytes, std::size_t count) {
  const Buffer buffer(std::min(count, wire::longest_message));
  if (buffer.payload() == nullptr) return -ENOMEM;
  const long result = transfer(
      {.verb = wire::Verb::read, .file = inode_of(descriptor), .argument = buffer.capacity()},
      buffer);
  return result < 0 || copy(bytes, buffer.payload(), result) ? result : -EFAULT;
}

long write_device(int descriptor, const void* bytes, std::size_t count) {
  const Buffer buffer(std::min(count, wire::longest_message));
  if (buffer.payload() == nullptr) return -ENOMEM;
  if (!copy(buffer.payload(), bytes, buffer.capacity())) return -EFAULT;
  return transfer(
      {wire::Verb::write, static_cast<std::uint32_t>(buffer.capacity()), inode_of(descriptor)},
      buffer);
}

INTERPOSE(int, ioctl, int descriptor, unsigned long command, ...) {
  va_list rest;
  va_start(rest, command);
  void* const argument = va_arg(rest, void*);
  va_end(rest);
  if (!is_device(descriptor)) return NEXT(ioctl)(descriptor, command, argument);
  return with_errno(ioctl_device(descriptor, static_cast<unsigned>(command), argument));
}

/// Defines a function of a descriptor, which gives `on_device` for the twin's.
#define INTERPOSE_IO(name, parameters, arguments, on_device)                                      \
  INTERPOSE(ssize_t, name, int file, UNPACK parameters) {                                         \
    return is_device(file) ? with_errno<ssize_t>(on_device) : NEXT(name)(file, UNPACK arguments); \
  }

INTERPOSE_IO(read, (void* to, size_t count), (to, count), read_device(file, to, count))
INTERPOSE_IO(pread, (void* to, size_t count, off_t at), (to, count, at),
             read_device(file, to, count))
INTERPOSE_IO(pread64, (void* to, size_t count, off64_t at), (to, count, at),
             read_device(file, to, count))
INTERPOSE_IO(readv, (const iovec* to, int count), (to, count),
             move_pieces(file, to, count, read_device))
INTERPOSE_IO(write, (const void* from, size_t count), (from, count),
             write_device(file, from, count))
INTERPOSE_IO(pwrite, (const void* from, size_t count, off_t at), (from, count, at),
             write_device(file, from, count))
INTERPOSE_IO(pwrite64, (const void* from, size_t count, off64_t at), (from, count, at),
             write_device(file, from, count))
INTERPOSE_IO(writev, (const iovec* from, int count), (from, count),
             move_pieces(file, from, count, write_device))

// What a fortified build calls. An overflow is left to the C library, which aborts.
INTERPOSE(ssize_t, __read_chk, int file, void* to, size_t count, size_t room) {
  return count <= room ? twin_read(file, to, count) : NEXT(__read_chk)(file, to, count, room);
}

INTERPOSE(ssize_t, __pread_chk, int file, void* to, size_t count, off_t at, size_t room) {
  return count <= room ? twin_pread(file, to, count, at)
                       : NEXT(__pread_chk)(file, to, count, at, room);
}

INTERPOSE(ssize_t, __pread64_chk, int file, void* to, size_t count, off64_t at, size_t room) {
  return count <= room ? twin_pread64(file, to, count, at)
                       : NEXT(__pread64_chk)(file, to, count, at, room);
}

}  // namespace gammatwin::preload
