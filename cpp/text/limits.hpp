#pragma once

#include <cstddef>
#include <cstdint>

#include <gammatwin/units.hpp>

/// Bounds on input, each far above any real use. docs/scenarios.md lists them.
namespace gammatwin::limits {

/// In bytes of UTF-8, for any text file. The longest transfer fits, spelt out.
inline constexpr std::size_t line_length = std::size_t{4} << 20;

/// In bytes: a scenario's text, and also the data of all its transfers once suffixes are filled in.
inline constexpr std::size_t scenario_size = std::size_t{64} << 20;
inline constexpr std::size_t scenario_lines = 2'000'000;

/// What Linux's i2c-dev takes in one call.
inline constexpr std::size_t transfer_messages = 42;
inline constexpr std::size_t message_bytes = 8'192;

inline constexpr std::size_t nesting = 16;
inline constexpr std::uint64_t repeat_count = 100'000'000;

/// With every loop unrolled, and each byte of a transfer counted as a step.
inline constexpr std::uint64_t played_steps = 1'000'000'000;

inline constexpr Duration simulated_time = std::chrono::hours{24 * 365};

/// Of the host, in hertz: the fastest mode that I²C has.
inline constexpr std::int64_t bus_rate = 5'000'000;
inline constexpr Duration chatter = std::chrono::microseconds{10};

/// In bytes.
inline constexpr std::uint64_t unpacked_capture = std::uint64_t{64} << 30;

}  // namespace gammatwin::limits
