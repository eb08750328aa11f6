#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace gammatwin::fixture {

/// A byte stream to a board. No call blocks for long, and a lost line is an `InputError`.
class Port {
 public:
  virtual ~Port() = default;

  virtual std::string name() const = 0;
  /// Bytes that the line will not take are dropped, like any others that get lost.
  virtual void send(std::string_view bytes) = 0;
  /// What has arrived, after waiting up to `patience` for it. It may be nothing, and come early.
  virtual std::string receive(std::chrono::milliseconds patience) = 0;
};

}  // namespace gammatwin::fixture
