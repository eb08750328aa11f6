#include "cpp/text/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

struct Unit {
  std::string_view spellings;  ///< in lower case, with spaces between
  std::int64_t size;
};

struct Dimension {
  std::string_view noun;
  std::string_view examples;
  std::span<const Unit> units;
  std::int64_t least;
  std::int64_t most;
  std::string_view range;
};

constexpr std::int64_t thousand = 1'000;
constexpr std::int64_t million = 1'000'000;
constexpr std::int64_t billion = 1'000'000'000;

// Micro comes as the micro sign, as Greek mu, and as the capital of both.
constexpr std::array time_units{
    Unit{"ns nsec", 1},        Unit{"us usec \u00b5s \u03bcs \u039cs", thousand},
    Unit{"ms msec", million},  Unit{"s sec", billion},
    Unit{"min", 60 * billion}, Unit{"h", 3'600 * billion}};
constexpr std::array voltage_units{Unit{"uv \u00b5v \u03bcv \u039cv", 1}, Unit{"mv", thousand},
                                   Unit{"v", million}};
constexpr std::array temperature_units{Unit{"c degc \u00b0c \u00bac \u2103", thousand}};
constexpr std::array rate_units{Unit{"hz", 1}, Unit{"khz k", thousand}, Unit{"mhz m", million},
                                Unit{"ghz", billion}};
constexpr std::array resistance_units{Unit{"r ohm ohms \u03a9 \u2126 \u03c9", 1},
                                      Unit{"k kohm kohms k\u03a9 k\u2126 k\u03c9", thousand},
                                      Unit{"m meg mohm m\u03a9 m\u2126 m\u03c9", million}};

constexpr std::string_view decimal_digits = "0123456789";

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(decimal_digits) == std::string_view::npos;
}

/// How much of `text` is a signed decimal number with an optional exponent.
std::size_t number_length(std::string_view text) {
  const auto past = [&](std::size_t from, std::string_view characters) {
    return std::min(text.find_first_not_of(characters, from), text.size());
  };
  const std::size_t mantissa = past(past(0, "+-"), "0123456789.,");
  if (!text.substr(mantissa).starts_with('e')) return mantissa;
  return past(past(mantissa + 1, "+-"), decimal_digits);
}

bool comma_may_mark_thousands(std::string_view number) {
  const std::size_t comma = number.find(',');
  return comma != std::string_view::npos && comma > 0 && !number.starts_with("0,") &&
         number.size() - comma == 4 && all_digits(number.substr(comma + 1));
}

std::int64_t parse_quantity(std::string_view typed, const Dimension& dimension) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{} {}", in_quotes(typed), cause));
  };
  const std::string text = lower_case(trimmed(typed));
  std::string number = text.substr(0, number_length(text));
  std::string_view unit_name = trimmed(std::string_view{text}.substr(number.size()));
  if (comma_may_mark_thousands(number)) {
    throw refusal("is ambiguous: the comma may mark thousands or decimals; drop it or use a point");
  }
  if (all_digits(number) && unit_name.size() > 1 && all_digits(unit_name.substr(1))) {  // 4k7, 3V3
    number.append(".").append(unit_name.substr(1));
    unit_name = unit_name.substr(0, 1);
  }
  std::ranges::replace(number, ',', '.');
  if (number.starts_with('+')) number.erase(0, 1);

  long double value = 0;
  const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), value);
  const bool numeric = error != std::errc::invalid_argument && *end == '\0';
  if (numeric && unit_name.empty()) {
    throw refusal(fmt::format("has no unit; write {} like {}", dimension.noun, dimension.examples));
  }
  const auto unit = std::ranges::find_if(dimension.units, [&](const Unit& known) {
    return std::ranges::count(split(known.spellings, " "), unit_name) != 0;
  });
  if (!numeric || unit == dimension.units.end()) {
    throw refusal(fmt::format("is not {}; write it like {}", dimension.noun, dimension.examples));
  }
  const long double count = std::round(value * static_cast<long double>(unit->size));
  if (error != std::errc{} || count < static_cast<long double>(dimension.least) ||
      count > static_cast<long double>(dimension.most) || (count == 0 && value != 0)) {
    throw refusal(fmt::format("is out of range; the limits are {}", dimension.range));
  }
  return static_cast<std::int64_t>(count);
}

/// `count / scale` in full, where `scale` is a power of ten.
std::string decimal(std::int64_t count, std::int64_t scale) {
  const std::string whole = fmt::format("{}{}", count < 0 ? "-" : "", std::abs(count / scale));
  std::string fraction = std::to_string(std::abs(count % scale) + scale).substr(1);
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return fraction.empty() ? whole : whole + '.' + fraction;
}

/// In the largest unit that `count` reaches; each of `names` is a thousand of the one before.
std::string scaled(std::int64_t count, std::initializer_list<std::string_view> names) {
  std::int64_t scale = 1;
  const std::string_view* name = names.begin();
  for (; name + 1 != names.end() && count / scale / thousand != 0; ++name) scale *= thousand;
  return decimal(count, scale).append(*name);
}

}  // namespace

std::optional<std::uint64_t> parse_integer(std::string_view text) {
  int base = 10;
  if (text.starts_with("0x") || text.starts_with("0X")) base = 16;
  if (text.starts_with("0b") || text.starts_with("0B")) base = 2;
  if (base != 10) text.remove_prefix(2);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

Duration parse_duration(std::string_view text) {
  return Duration{parse_quantity(
      text, {"a time", "50ns, 250us, 31ms or 1.5s", time_units, 0, limits::simulated_time.count(),
             "0 and a year of simulated time, in steps of 1 ns"})};
}

Voltage parse_voltage(std::string_view text) {
  return {static_cast<std::int32_t>(parse_quantity(
      text, {"a voltage", "7.75V or 3300mV", voltage_units, 0, billion, "0 and 1000 V"}))};
}

Temperature parse_temperature(std::string_view text) {
  return {static_cast<std::int32_t>(parse_quantity(
      text, {"a temperature", "25C", temperature_units, -273'150, million, "-273 and 1000 °C"}))};
}

std::int64_t parse_rate(std::string_view text) {
  return parse_quantity(
      text, {"a rate", "100kHz or 12MHz", rate_units, 1, thousand * billion, "1 Hz and 1000 GHz"});
}

std::int32_t parse_resistance(std::string_view text) {
  const std::string with_unit = std::string{text} + (all_digits(text) ? " ohms" : "");
  return static_cast<std::int32_t>(parse_quantity(
      with_unit,
      {"a resistance", "35k, 4k7 or 7000", resistance_units, 1, 10 * million, "1 Ω and 10 MΩ"}));
}

std::string format_time(Duration time) {
  using namespace std::chrono;
  if (time == Duration::zero()) return "0 s";
  if (time >= 1ms && time < never - 1ms) time = round<microseconds>(time);
  return scaled(time.count(), {" ns", " µs", " ms", " s"});
}

std::string format_voltage(Voltage voltage) {
  return fmt::format("{:.3f} V", std::round(voltage.microvolts / 1e3) / 1e3);
}

std::string format_temperature(Temperature temperature) {
  return decimal(temperature.millidegrees, thousand) + " °C";
}

std::string format_rate(std::int64_t hertz) {
  return scaled(hertz, {" Hz", " kHz", " MHz", " GHz"});
}

std::string format_code(Code code) { return fmt::format("0x{:03x}", code.value); }
std::string format_byte(std::uint8_t byte) { return fmt::format("0x{:02x}", byte); }

std::string spell_duration(Duration duration) {
  return scaled(duration.count(), {"ns", "us", "ms", "s"});
}

std::string spell_voltage(Voltage voltage) { return decimal(voltage.microvolts, million) + 'V'; }

std::string spell_temperature(Temperature temperature) {
  return decimal(temperature.millidegrees, thousand) + 'C';
}

std::string spell_rate(std::int64_t hertz) { return scaled(hertz, {"Hz", "kHz", "MHz", "GHz"}); }
std::string spell_resistance(std::int32_t ohms) { return scaled(ohms, {"", "k", "M"}); }

}  // namespace gammatwin
