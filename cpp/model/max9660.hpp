#pragma once

// The figures of the MAX9660's datasheet.

#include "cpp/model/family_model.hpp"

namespace gammatwin::detail::max9660 {

using namespace std::chrono_literals;

inline constexpr std::array max9660_words{WordInfo{"vcom", 0x00, WordKind::vcom, {64}}};

inline constexpr std::array parts{FamilyMember{Part::max9660, "max9660", max9660_words}};

inline constexpr FamilyInfo description{
    .name = "max9660",
    .datasheet = "MAX9660 Rev 0",
    .parts = parts,
    .bus_address = 0x4F,
    .has_a0 = false,
    .has_ctl = false,
    .has_divider = true,
    .states_stop_setup = false,
    .full_scale = {127},
    .bytes_per_word = 1,
    .code_shift = 1,
    .control_bits = 0x01,  // M
    .addressing = Addressing::none,
    .has_command_word = false,
    .last_reserved_address = 0,
    .forbidden_addresses = 0,
    .double_buffered = false,
    .one_time = true,
    .rated_burns = 30,
    .burn_blocks_bus = false,
    .fixed_full_burn = false,
    .output_supply = millivolts(7'000),
    .burn_supply = millivolts(8'000),
    .low_supply = millivolts(7'500),
    .ref_is_sequenced = false,
    .thermal_shutdown = ThermalShutdown::none,
    .dvdd_range = {millivolts(2'500), millivolts(3'600)},
    .avdd_range = {millivolts(8'000), millivolts(20'000)},
    .temperature_range = {celsius(-40), celsius(125)},
    .typ_times = {.load = 10us, .word_burn = 500ms, .full_burn = 500ms},
    .max_times = {.load = 10us, .word_burn = 500ms, .full_burn = 500ms},
    .states_load = false,
    .states_word_burn = true,
    .states_low_supply_burn = false,
};

Refusal refusal(const Chip& chip, std::uint8_t value);
void write(Chip& chip, Time time, std::uint8_t value);
std::uint8_t peek(const Chip& chip);
void read(Chip& chip, std::uint8_t value);
double divider_output(const ChipConfig& chip, const Environment& environment, Code code);

inline constexpr FamilyModel model{&description, refusal, write, peek, read, divider_output};

}  // namespace gammatwin::detail::max9660
