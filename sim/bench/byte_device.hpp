#pragma once

#include <cstdint>
#include <optional>

#include "cpp/bus/observer.hpp"
#include "sim/bench/device.hpp"

namespace gammatwin {

/// A device that does not decode the lines itself: the bench passes on what its monitor reads, as
/// to any `Observer`. If a bus has only such devices, a host may skip the edges and send whole
/// bytes.
class ByteDevice : public Device, public Observer {
 public:
  /// The byte that it is about to send, if any.
  virtual std::optional<std::uint8_t> sending() const = 0;
  /// Whether it acknowledges the byte that it has just received.
  virtual bool acknowledges() const = 0;
};

}  // namespace gammatwin
