#pragma once

#include <cstdint>
#include <string>

#include <gammatwin/units.hpp>

namespace gammatwin {

enum class Severity : std::uint8_t { warning, error };

/// One breach of a rule. Repeats are folded into the first.
struct Finding {
  std::string rule;  ///< "lost-write"
  Severity severity = Severity::error;
  Time time{};
  std::uint64_t transfer = 0;  ///< its `Transfer::number`; 0 if it belongs to none
  std::string chip;            ///< "max9660@0x4f"; empty if it is about the bus
  std::string origin;          ///< "panel.i2c:12"; empty without a scenario
  std::string summary;         ///< what the host did
  std::string bytes;           ///< the traffic, as a scenario line
  std::string effect;          ///< what the chip did with it
  std::string source;          ///< the datasheet, revision and section
  std::string remedy;
  std::uint64_t count = 1;
  std::string cause{};    ///< of a missed goal: "shifted"
  std::string detail{};   ///< lines that follow the other facts, such as a table
  bool demanded = false;  ///< the user asked for this check, so it fails every command
};

}  // namespace gammatwin
