#pragma once

#include <string>

#include <gammatwin/units.hpp>

namespace gammatwin {

/// What can be seen of the device under test.
enum class Visibility : std::uint8_t { everything, pins_only };

struct Mismatch {
  Time time;
  std::string message;  ///< what each side did
};

/// What lock step passed over because the bus was in the grey zone (BUS-11).
struct Unjudged {
  Time first = never;
  std::uint64_t transfers = 0;
  bool goes_on = false;  ///< nothing is being judged at present
};

}  // namespace gammatwin
