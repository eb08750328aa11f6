#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sim/bench/host.hpp"

namespace gammatwin {

/// How one kind of controller's Linux driver behaves.
struct AdapterKind {
  std::string_view name;
  std::uint32_t functions;  ///< I2C_FUNC_* bits
  int address_refused;      ///< an errno
  int data_refused;
  int bus_stuck;
  bool read_must_be_last = false;
  bool no_empty_message = false;
  bool one_address = false;  ///< for all messages of a transfer
};

/// The default comes first.
std::vector<std::string> adapter_names();

/// Throws `InputError` for any other name. No name gives the default.
const AdapterKind& adapter_kind(std::string_view name);

/// Linux's `i2c_msg`.
struct LinuxMessage {
  std::uint16_t address = 0;
  std::uint16_t flags = 0;  ///< I2C_M_* bits
  /// With I2C_M_RECV_LEN, a read grows by the count that its first byte gives.
  std::vector<std::uint8_t> bytes{};

  bool reads() const;
  bool is_counted() const;  ///< has I2C_M_RECV_LEN
  std::uint8_t address_byte() const;
};

/// A controller on the bench's bus, as the kernel's I²C core presents it.
class Adapter {
 public:
  /// Called around each transfer that reaches the wire.
  struct Hooks {
    std::function<void()> before{};
    std::function<void(std::span<const Request>, const Reply&)> after{};
  };

  Adapter(const AdapterKind& kind, Bench& bench, Host& host, Hooks hooks)
      : kind_(kind), bench_(bench), host_(host), hooks_(std::move(hooks)) {}

  bool offers(std::uint32_t functions) const { return (kind_.functions & functions) == functions; }
  const AdapterKind& kind() const { return kind_; }
  void set_retries(int retries) { retries_ = retries; }
  void set_timeout(Duration timeout) { timeout_ = timeout; }

  /// Fills in the reads. Gives zero or a negative errno.
  int transfer(std::span<LinuxMessage> messages);

 private:
  /// The errno with which this kind of controller refuses the messages outright, or zero.
  int unsupported_error(std::span<const LinuxMessage> messages) const;
  int attempt(std::span<LinuxMessage> messages);

  const AdapterKind& kind_;
  Bench& bench_;
  Host& host_;
  Hooks hooks_;
  int retries_ = 0;
  Duration timeout_ = std::chrono::seconds{1};
};

}  // namespace gammatwin
