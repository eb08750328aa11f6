#pragma once

#include <cstddef>
#include <cstdint>

#include "sim/hosts/linux/preload/protocol.hpp"

/// How the preloaded library reaches the server. Nothing here locks or calls malloc, so it works in
/// signal handlers and after fork.
namespace gammatwin::preload {

struct Settings {
  long bus = -1;  ///< negative outside `gammatwin run`
  bool virtual_time = false;
  wire::Address server{};
  char assignment[160]{};  ///< of `wire::variable`, as it stood at the start
};
const Settings& settings();

/// Room for a call or an answer, header first.
class Buffer {
 public:
  explicit Buffer(std::size_t payload_size = 0);
  ~Buffer();
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;

  /// Null if there was no memory.
  std::uint8_t* payload() const { return start_ != nullptr ? start_ + header_room : nullptr; }
  std::size_t capacity() const { return capacity_; }

 private:
  static constexpr std::size_t header_room = sizeof(wire::Call);
  std::uint8_t small_[512];
  std::uint8_t* start_ = small_;
  std::size_t capacity_;
};

/// A connection that one thread has to itself for one call. Failures are negative errnos.
class ServerConnection {
 public:
  enum class Use : std::uint8_t { borrow, own };

  /// `borrow` takes the connection that the process keeps, if no other thread has it.
  explicit ServerConnection(Use use = Use::borrow);
  ~ServerConnection();
  ServerConnection(const ServerConnection&) = delete;
  ServerConnection& operator=(const ServerConnection&) = delete;

  int descriptor() const { return socket_; }
  /// The caller is to close it.
  int release();

  bool send(const wire::Call& call, const Buffer& buffer = Buffer()) const;
  std::int64_t receive(const Buffer& buffer = Buffer()) const;
  /// The answer's payload replaces the call's.
  std::int64_t call(const wire::Call& call, const Buffer& buffer = Buffer()) const;
  /// For a call that is answered with a descriptor, which comes close-on-exec.
  int call_for_descriptor(const wire::Call& call) const;

 private:
  int socket_ = -1;
  bool borrowed_ = false;
};

/// Whether the server refused this process's last connection, as after `kill -9`.
bool server_was_lost();

/// Zero if there is no such descriptor.
std::uint64_t inode_of(int descriptor);

}  // namespace gammatwin::preload
