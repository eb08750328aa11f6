#include "cpp/text/quantity.hpp"

#include <random>

#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {

using namespace std::chrono_literals;

TEST_CASE("A quantity may be typed in many ways") {
  for (const char* text : {"250us", "250 µs", "250μs", "250 US", "250ΜS", "0.25ms", "0,250 ms",
                           ".25ms", "2.5e-4s", "+250000ns", " 250usec\t"}) {
    CAPTURE(text);
    CHECK(parse_duration(text) == 250us);
  }
  for (const char* text : {"3.3V", "3,3 v", "3300mV", "3V3"}) {
    CAPTURE(text);
    CHECK(parse_voltage(text).microvolts == 3'300'000);
  }
  for (const char* text : {"4700", "4.7k", "4k7", "4,7 kΩ", "4700 ohm", "0.0047M"}) {
    CAPTURE(text);
    CHECK(parse_resistance(text) == 4'700);
  }
  CHECK(parse_duration("1.5h") == 90min);
  CHECK(parse_temperature("-40 °C").millidegrees == -40'000);
  CHECK(parse_rate("400kHz") == 400'000);
  CHECK(parse_rate("24 MHz") == 24'000'000);
}

TEST_CASE("A bad quantity is refused with its cause") {
  for (const auto& [text, cause] : {std::pair{"250", "has no unit"},
                                    {"1,000ms", "ambiguous"},
                                    {"5V", "is not a time"},
                                    {"ms", "is not a time"},
                                    {"", "is not a time"},
                                    {"1.2.3s", "is not a time"},
                                    {"nans", "is not a time"},
                                    {"-1ms", "out of range"},
                                    {"0.1ns", "out of range"},
                                    {"8761h", "out of range"},
                                    {"1e99999s", "out of range"}}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(parse_duration(text), has(cause));
  }
  CHECK_THROWS_AS(parse_voltage("1001V"), InputError);
  CHECK_THROWS_AS(parse_rate("0Hz"), InputError);
  CHECK_THROWS_AS(parse_resistance("0"), InputError);
}

TEST_CASE("An integer is decimal, hex or binary, and nothing else") {
  for (const char* text : {"31", "0x1f", "0X1F", "0b11111"}) CHECK(parse_integer(text) == 31U);
  for (const char* text : {"", "0x", "-1", "1f", "3.0", " 3", "18446744073709551616"}) {
    CAPTURE(text);
    CHECK(!parse_integer(text));
  }
}

TEST_CASE("Quantities are printed in the unit that suits them") {
  for (const auto& [printed, wanted] : {std::pair{format_time(0ns), "0 s"},
                                        {format_time(999ns), "999 ns"},
                                        {format_time(22'500ns), "22.5 µs"},
                                        {format_time(31'250'400ns), "31.25 ms"},
                                        {format_time(999'999'900ns), "1 s"},
                                        {format_time(3600s + 1us), "3600.000001 s"},
                                        {format_voltage({15'312'500}), "15.313 V"},
                                        {format_temperature({-500}), "-0.5 °C"},
                                        {format_rate(400'000), "400 kHz"},
                                        {format_code({0x3c}), "0x03c"},
                                        {spell_duration(31'000'500ns), "31.0005ms"},
                                        {spell_voltage({7'750'000}), "7.75V"}}) {
    CHECK(printed == wanted);
  }
}

TEST_CASE("A spelt quantity parses back to itself") {
  std::mt19937_64 random(1);
  const auto below = [&](std::int64_t limit) {
    return static_cast<std::int64_t>(random() % limit >> random() % 24);
  };
  for (int i = 0; i < 2'000; ++i) {
    const Duration time{below(limits::simulated_time.count() / 1'000)};
    const Voltage voltage{static_cast<std::int32_t>(below(1'000'000'000))};
    const Temperature heat{static_cast<std::int32_t>(below(1'000'000) - 273'000)};
    const auto count = static_cast<std::int32_t>(below(10'000'000) + 1);
    REQUIRE(parse_duration(spell_duration(time)) == time);
    REQUIRE(parse_voltage(spell_voltage(voltage)) == voltage);
    REQUIRE(parse_temperature(spell_temperature(heat)) == heat);
    REQUIRE(parse_rate(spell_rate(count)) == count);
    REQUIRE(parse_resistance(spell_resistance(count)) == count);
  }
}

}  // namespace gammatwin::test
