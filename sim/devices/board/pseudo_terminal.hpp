#pragma once

#include "sim/bench/nvm/locked_file.hpp"
#include "sim/fixture/port.hpp"

namespace gammatwin::board {

/// The far end of a new serial device, which only its user can open. Clients may come and go.
class PseudoTerminal final : public fixture::Port {
 public:
  PseudoTerminal();

  /// The device that clients open.
  std::string name() const override { return name_; }
  void send(std::string_view bytes) override;
  std::string receive(std::chrono::milliseconds patience) override;

 private:
  OwnedFd master_;
  OwnedFd slave_;  ///< keeps the line up between clients
  std::string name_;
};

}  // namespace gammatwin::board
