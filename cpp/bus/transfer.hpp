#pragma once

#include <cstdint>
#include <vector>

#include <gammatwin/units.hpp>

namespace gammatwin {

/// One message that a host means to send, like Linux's `i2c_msg`.
struct Request {
  std::uint8_t address = 0;
  bool read = false;
  std::vector<std::uint8_t> bytes{};  ///< for a read only the size counts
  bool operator==(const Request&) const = default;
};

/// What lay on the wire between one START and the next START or STOP (BUS-9).
struct Message {
  Time time{};
  std::uint8_t address = 0;
  bool read = false;
  bool address_ack = false;
  std::vector<std::uint8_t> bytes{};
  std::vector<bool> acks{};  ///< one for each of `bytes`
  bool operator==(const Message&) const = default;
};

/// The messages from a START up to a STOP.
struct Transfer {
  /// Counts from 1. A transfer opens at the first START after a STOP or the start of the run.
  std::uint64_t number = 0;
  Time begin{};
  Time end{};
  std::vector<Message> messages{};
  bool stopped = false;  ///< false if the run or the recording ended first
  bool operator==(const Transfer&) const = default;
};

}  // namespace gammatwin
