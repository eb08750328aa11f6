#pragma once

// The figures of the MAX9665-MAX9667's datasheet.

#include "cpp/model/family_model.hpp"

namespace gammatwin::detail::max9665 {

using namespace std::chrono_literals;

// Tables 6 to 8.
template <std::size_t channels>
constexpr auto word_list(const std::array<std::uint16_t, channels>& factory) {
  std::array<WordInfo, channels + 3> words{{{"vcommin", 0x02, WordKind::vcom_min, {0x000}},
                                            {"vcommax", 0x04, WordKind::vcom_max, {0x3FF}},
                                            {"vcom", 0x06, WordKind::vcom, {0x200}}}};
  for (std::size_t i = 0; i < channels; ++i) {
    const auto address = static_cast<std::uint8_t>(0x08 + 2 * i);
    words[i + 3] = {gamma_names[i], address, WordKind::gamma, {factory[i]}};
  }
  return words;
}

inline constexpr auto max9665_words = word_list<6>({0x380, 0x300, 0x280, 0x180, 0x100, 0x080});
inline constexpr auto max9666_words =
    word_list<8>({0x380, 0x340, 0x300, 0x280, 0x180, 0x100, 0x0C0, 0x080});
inline constexpr auto max9667_words =
    word_list<10>({0x380, 0x340, 0x300, 0x2C0, 0x280, 0x180, 0x140, 0x100, 0x0C0, 0x080});

inline constexpr std::array parts{
    FamilyMember{Part::max9665, "max9665", max9665_words},
    FamilyMember{Part::max9666, "max9666", max9666_words},
    FamilyMember{Part::max9667, "max9667", max9667_words},
};

inline constexpr FamilyInfo description{
    .name = "max9665-7",
    .datasheet = "MAX9665-MAX9667 Rev 4",
    .parts = parts,
    .bus_address = 0x4F,
    .has_a0 = false,
    .has_ctl = true,
    .has_divider = false,
    .states_stop_setup = true,
    .full_scale = {1023},
    .bytes_per_word = 2,
    .code_shift = 0,
    .control_bits = 0,
    .addressing = Addressing::bytes,
    .has_command_word = true,
    .last_reserved_address = 0,
    .forbidden_addresses = 0,
    .double_buffered = false,
    .one_time = false,
    .rated_burns = 300,
    .burn_blocks_bus = true,
    .fixed_full_burn = true,
    .output_supply = millivolts(8'000),
    .burn_supply = millivolts(15'000),
    .low_supply = millivolts(12'000),
    .ref_is_sequenced = false,
    .thermal_shutdown = ThermalShutdown::all_but_middle_pair,
    .dvdd_range = {millivolts(2'700), millivolts(3'600)},
    .avdd_range = {millivolts(9'000), millivolts(20'000)},
    .temperature_range = {celsius(-40), celsius(85)},
    .typ_times = {.load = 300us,
                  .word_burn = 30ms,
                  .full_burn = 400ms,
                  .ctl_pulse = 50us,
                  .ce_startup = 1ms},
    .max_times = {.load = 400us,
                  .word_burn = 32ms,
                  .full_burn = 450ms,
                  .ctl_pulse = 200us,
                  .ce_startup = 1ms},
    .states_load = true,
    .states_word_burn = true,
    .states_low_supply_burn = true,
};

Refusal refusal(const Chip& chip, std::uint8_t value);
void write(Chip& chip, Time time, std::uint8_t value);
std::uint8_t peek(const Chip& chip);
void read(Chip& chip, std::uint8_t value);

inline constexpr FamilyModel model{&description, refusal, write, peek, read, fraction_of_ref};

}  // namespace gammatwin::detail::max9665
