#pragma once

#include "sim/hosts/random/script.hpp"

/// Random messages for the chip that a script is focused on.
namespace gammatwin::traffic {

/// Reads, writes and commands, legal and not, now and then with a message for someone else.
std::vector<Request> any(Script& script);

/// A write that starts a burn if the chip can.
std::vector<Request> burn(Script& script);

/// The same, and of VCOM alone.
Request burn_vcom(Script& script);

/// A message for an address near the chip's, a reserved one or any other.
Request foreign(Script& script);

}  // namespace gammatwin::traffic
