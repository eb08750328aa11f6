#pragma once

// The figures of the MAX9672-MAX9674's datasheet.

#include "cpp/model/family_model.hpp"

namespace gammatwin::detail::max9672 {

using namespace std::chrono_literals;

// Table 2 (M72-2).
template <std::size_t channels>
constexpr auto word_list(const std::array<std::uint16_t, channels>& factory) {
  std::array<WordInfo, channels + 3> words{};
  for (std::size_t i = 0; i < channels; ++i) {
    words[i] = {gamma_names[i + 1], static_cast<std::uint8_t>(i), WordKind::gamma, {factory[i]}};
  }
  words[channels] = {"vcom", 0x12, WordKind::vcom, {0x193}};
  words[channels + 1] = {"vcommin", 0x18, WordKind::vcom_min, {0x10D}};
  words[channels + 2] = {"vcommax", 0x19, WordKind::vcom_max, {0x21A}};
  return words;
}

inline constexpr auto max9672_words = word_list<12>(
    {0x3B0, 0x361, 0x312, 0x2C4, 0x275, 0x226, 0x1D8, 0x189, 0x13A, 0x0EC, 0x09D, 0x04E});
inline constexpr auto max9673_words =
    word_list<14>({0x3BA, 0x376, 0x332, 0x2EE, 0x2AA, 0x265, 0x221, 0x1DD, 0x199, 0x155, 0x110,
                   0x0CC, 0x088, 0x044});
inline constexpr auto max9674_words =
    word_list<16>({0x3C2, 0x386, 0x34A, 0x30E, 0x2D2, 0x295, 0x259, 0x21D, 0x1E1, 0x1A5, 0x169,
                   0x12C, 0x0F0, 0x0B4, 0x078, 0x03C});

inline constexpr std::array parts{
    FamilyMember{Part::max9672, "max9672", max9672_words},
    FamilyMember{Part::max9673, "max9673", max9673_words},
    FamilyMember{Part::max9674, "max9674", max9674_words},
};

inline constexpr FamilyInfo description{
    .name = "max9672-4",
    .datasheet = "MAX9672-MAX9674 Rev 4",
    .parts = parts,
    .bus_address = 0x74,
    .has_a0 = true,
    .has_ctl = false,
    .has_divider = false,
    .states_stop_setup = true,
    .full_scale = {1023},
    .bytes_per_word = 2,
    .code_shift = 0,
    .control_bits = 0xC000,  // W1 W0
    .addressing = Addressing::words,
    .has_command_word = false,
    .last_reserved_address = 0x1E,
    .forbidden_addresses = 1U << 0x1D | 1U << 0x1E,
    .double_buffered = true,
    .one_time = false,
    .rated_burns = 300,
    .burn_blocks_bus = true,
    .fixed_full_burn = false,
    .output_supply = millivolts(8'000),
    .burn_supply = millivolts(15'000),
    .low_supply = millivolts(12'000),
    .ref_is_sequenced = true,
    .thermal_shutdown = ThermalShutdown::all_gamma,
    .dvdd_range = {millivolts(2'700), millivolts(3'600)},
    .avdd_range = {millivolts(9'000), millivolts(20'000)},
    .temperature_range = {celsius(-40), celsius(85)},
    .typ_times = {.load = 250us, .word_burn = 31ms, .full_burn = 500ms},
    .max_times = {.load = 250us, .word_burn = 31ms, .full_burn = 500ms},
    .states_load = false,
    .states_word_burn = false,
    .states_low_supply_burn = false,
};

Refusal refusal(const Chip& chip, std::uint8_t value);
void write(Chip& chip, Time time, std::uint8_t value);
std::uint8_t peek(const Chip& chip);
void read(Chip& chip, std::uint8_t value);

inline constexpr FamilyModel model{&description, refusal, write, peek, read, fraction_of_ref};

}  // namespace gammatwin::detail::max9672
