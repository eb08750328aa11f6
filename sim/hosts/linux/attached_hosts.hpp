#pragma once

#include "sim/hosts/linux/socket/socket.hpp"
#include "sim/hosts/port/host_port.hpp"
#include "sim/posix/shared_object.hpp"

namespace gammatwin {

/// The run's end of `gammatwin_attach`. Hosts take turns, as a bench has one clock.
class AttachedHosts {
 public:
  AttachedHosts(Session& session, port::Cues& cues, Time deadline)
      : session_(session), port_(session, &cues, deadline) {}

  bool has_host() const { return host_ != nullptr; }

  /// Answers a `wire::Verb::attach`. Throws `InputError` with the reason for a refusal.
  void admit(const Connection& caller, const std::string& chips);
  const Descriptor& mailbox() const { return mailbox_.file(); }

  /// Gives the packed answer to a packed call.
  std::string answer(const Connection& caller, std::string_view packed);
  /// Someone else is about to use the bench: does what the host has posted so far, and has it ask
  /// again before it goes on.
  void interrupt();
  /// Ends the host's turn if it is that connection's, or with no argument whoever's it is.
  void dismiss(const Connection& caller);
  void dismiss();

  const std::vector<Failure>& failures() const { return port_.failures(); }

 private:
  void catch_up();

  Session& session_;
  port::HostPort port_;
  SharedObject<port::Mailbox> mailbox_;
  std::size_t entries_done_ = 0;
  const Connection* host_ = nullptr;
};

}  // namespace gammatwin
