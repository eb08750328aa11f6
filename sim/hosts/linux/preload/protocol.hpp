#pragma once

#include <linux/i2c.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cstddef>
#include <cstdint>
#include <cstring>

/// What the preloaded library and `gammatwin do` say to the server. Both ends come from one build.
namespace gammatwin::wire {

/// Holds "BUS,TIME,SOCKET", as in "1,virtual,gammatwin-5f0c...".
inline constexpr const char* variable = "GAMMATWIN_BUS";

/// AddressSanitizer refuses to start behind a preloaded library without this.
inline constexpr const char* asan_option = "verify_asan_link_order=0";

/// Calls and answers travel in packets of at most this size.
inline constexpr std::size_t packet_size = std::size_t{32} << 10;

/// i2c-dev's limit for one message.
inline constexpr std::size_t longest_message = 8192;

// NOLINTNEXTLINE(performance-enum-size): the size leaves no padding in a call
enum class Verb : std::uint32_t {
  open,      ///< makes this connection the open file `file`; `argument` holds the flags
  read,      ///< `argument` bytes
  write,     ///< the payload
  ioctl,     ///< I2C_RDWR carries each `Segment` and its bytes, I2C_SMBUS an `Smbus`
  describe,  ///< gives the text of /proc/bus/i2c
  clock,     ///< reads the clock `command`, in nanoseconds
  sleep,     ///< answers when the clock `command` reaches `argument`, with the time left
  watch,     ///< the same, for a thread that waits for something else too
  cancel,    ///< has a sleep answered now; has no answer of its own
  note,      ///< the payload is a remark for the report
  play,      ///< the payload is scenario lines; gives the exit status, and the text to print
};

/// In place of a clock: the time counts from now.
inline constexpr std::int64_t from_now = -1;

struct Call {
  Verb verb;
  std::uint32_t size = 0;  ///< of the payload that follows
  std::uint64_t file = 0;  ///< the inode of the socket that stands for the open file
  std::int64_t command = 0;
  std::uint64_t argument = 0;
};

struct Answer {
  std::int64_t result;  ///< as from a system call: negative for an errno
  std::uint64_t size;   ///< of the payload that follows
};

/// An `i2c_msg` without its pointer.
struct Segment {
  std::uint16_t address;
  std::uint16_t flags;
  std::uint16_t length;
};

struct Smbus {
  std::uint32_t size;
  std::uint8_t read_write;
  std::uint8_t command;
  i2c_smbus_data data;
};

/// An abstract socket's, so that there is no file to be left behind.
struct Address {
  sockaddr_un socket{AF_UNIX, {}};
  socklen_t size = 0;

  static Address named(const char* name) {
    Address address;
    const std::size_t length = strnlen(name, sizeof address.socket.sun_path - 1);
    std::memcpy(address.socket.sun_path + 1, name, length);
    address.size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + 1 + length);
    return address;
  }
  const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&socket); }
};

}  // namespace gammatwin::wire
