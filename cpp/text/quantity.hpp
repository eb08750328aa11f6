#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <gammatwin/units.hpp>

namespace gammatwin {

/// Decimal, `0x1F` or `0b101`, in either case. Nothing for anything else, or past 64 bits.
std::optional<std::uint64_t> parse_integer(std::string_view text);

// These take any letter case, a space before the unit, an exponent and a decimal comma. They throw
// `InputError` with the cause and the fix, and leave the place to the caller.

Duration parse_duration(std::string_view text);        ///< "250 µs", "1.5ms"; never negative
Voltage parse_voltage(std::string_view text);          ///< "7.75V", "3300 mV"; 0 to 1000 V
Temperature parse_temperature(std::string_view text);  ///< "170C", "-40 °C"
std::int64_t parse_rate(std::string_view text);        ///< in hertz: "400kHz", "24 MHz"
std::int32_t parse_resistance(std::string_view text);  ///< in ohms: "35k", "4k7", "7 kΩ"

// For people, and so rounded.

std::string format_time(Duration time);                   ///< "250 µs", "31.25 ms", "1.000125 s"
std::string format_voltage(Voltage voltage);              ///< "7.750 V"
std::string format_temperature(Temperature temperature);  ///< "25 °C"
std::string format_rate(std::int64_t hertz);              ///< "400 kHz"
std::string format_code(Code code);                       ///< "0x1f0"
std::string format_byte(std::uint8_t byte);               ///< "0x0f"

// One ASCII word that parses back to the same value.

std::string spell_duration(Duration duration);           ///< "31.0005ms"
std::string spell_voltage(Voltage voltage);              ///< "7.75V"
std::string spell_temperature(Temperature temperature);  ///< "25C"
std::string spell_rate(std::int64_t hertz);              ///< "400kHz"
std::string spell_resistance(std::int32_t ohms);         ///< "4.7k"

}  // namespace gammatwin
