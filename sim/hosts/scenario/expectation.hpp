#pragma once

#include <optional>
#include <string>

#include "cpp/scenario/scenario.hpp"
#include "sim/bench/host.hpp"

/// Each of these gives nothing if a step's expectation holds, and otherwise says what was expected
/// and what happened.
namespace gammatwin {

std::optional<std::string> unmet(const step::Transfer& transfer, const Reply& reply);
std::optional<std::string> unmet(const step::Bits& bits, const std::string& seen);
std::optional<std::string> unmet(const step::Byte& byte, Answer answer);
std::optional<std::string> unmet(const step::Read& read, std::uint8_t value);
std::optional<std::string> unmet(const step::Expect& expect, const ChipConfig& chip,
                                 const ChipState& state, const Environment& environment);

}  // namespace gammatwin
