#pragma once

#include "sim/hosts/linux/adapter.hpp"
#include "sim/hosts/linux/preload/protocol.hpp"

namespace gammatwin {

/// Whom an open file talks to.
struct LinuxClient {
  std::uint16_t address = 0;
  std::uint16_t flags = 0;  ///< I2C_M_TEN or nothing
  bool pec = false;
};

/// Makes an SMBus call of plain messages, and leaves what it read in `call.data`. Gives zero or a
/// negative errno.
int smbus_transfer(Adapter& adapter, const LinuxClient& client, wire::Smbus& call);

}  // namespace gammatwin
