#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sim/hosts/linux/preload/protocol.hpp"
#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// The server's end of one connection. It never blocks, so no program can stall the others.
class Connection {
 public:
  struct Incoming {
    wire::Call call;
    std::string payload;
  };

  explicit Connection(Descriptor socket) : socket_(std::move(socket)) {}

  int descriptor() const { return socket_.get(); }
  bool is_closed() const { return closed_ || descriptor() < 0; }
  bool has_unsent() const { return !unsent_.empty(); }

  /// Takes one packet, and gives the call if that completes it.
  std::optional<Incoming> receive();
  void answer(std::int64_t result, std::string_view payload = {});
  /// Answers with a copy of `file`.
  void answer(const Descriptor& file);
  void flush();
  /// Drops one packet, and gives whether there was one.
  bool discard();
  /// From now on the other end reads nothing, and does not wait for it.
  void silence() const;

 private:
  Descriptor socket_;
  std::string received_;
  std::string unsent_;
  bool closed_ = false;
};

/// A socket with a random abstract name. Such a name has no permissions, so each connection's
/// user is checked.
class Listener {
 public:
  Listener();

  const std::string& name() const { return name_; }
  int descriptor() const { return socket_.get(); }

  /// Nothing for another user.
  std::optional<Connection> accept() const;

 private:
  std::string name_;
  Descriptor socket_;
};

/// Makes one call to the `gammatwin run` that this process is under, and replaces `payload` with
/// the answer's. Throws `InputError` if there is none.
std::int64_t call_server(wire::Verb verb, std::string& payload);

}  // namespace gammatwin
