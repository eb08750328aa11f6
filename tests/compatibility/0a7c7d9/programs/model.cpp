// Everything in model.hpp, state.hpp, part.hpp and units.hpp.
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <gammatwin/model.hpp>
#include <gammatwin/part.hpp>
#include <gammatwin/state.hpp>
#include <gammatwin/units.hpp>
#include <initializer_list>
#include <optional>
#include <span>

#include "expect.h"

// In here, no name that the library gains can clash with the program's.
namespace gammatwin::old_program {

using namespace std::chrono_literals;

constexpr std::size_t vcom = 16;  // of a MAX9674
const ChipConfig max9674{.part = Part::max9674};

/// A START and the bytes. False if one is refused.
bool send_bytes(Model& chip, Time time, std::initializer_list<std::uint8_t> bytes) {
  chip.start(time);
  for (const std::uint8_t byte : bytes) {
    chip.byte(time, byte);
    const bool acknowledged = chip.acknowledges();
    chip.ack_clock(time, acknowledged);
    if (!acknowledged) return false;
  }
  return true;
}

void check_units() {
  static_assert(Duration{1} == 1ns && Time{1} == 1ns && never == Time::max());
  static_assert(Code{}.value == 0 && Code{.value = 1} < Code{2});
  static_assert(millivolts(2).microvolts == 2'000 && Voltage{.microvolts = 1} < millivolts(1));
  static_assert(celsius(2).millidegrees == 2'000 && Temperature{.millidegrees = 1} < celsius(1));
}

void check_parts() {
  const std::span<const PartInfo> parts = all_parts();
  std::size_t index = 0;
  for (const Part part : {Part::max9660, Part::max9665, Part::max9666, Part::max9667, Part::max9672,
                          Part::max9673, Part::max9674}) {
    EXPECT(index < parts.size() && parts[index++].part == part && info(part).part == part);
    EXPECT(info(part).words.size() <= max_words);
  }
  const PartInfo& part = info(Part::max9673);
  EXPECT(part.family == Family::max9672 && part.name == "max9673" && !part.datasheet.empty());
  EXPECT(part.full_scale == Code{1023} && part.rated_burns == 300);
  EXPECT(part.burn_supply == millivolts(15'000) && part.words.size() == 17);
  EXPECT(info(Part::max9660).family == Family::max9660);
  EXPECT(info(Part::max9667).family == Family::max9665);

  const WordInfo& word = part.words[14];
  EXPECT(word.name == "vcom" && word.address == 0x12 && word.factory == Code{0x193});
  EXPECT(word.kind == WordKind::vcom && part.words[0].kind == WordKind::gamma);
  EXPECT(part.words[15].kind == WordKind::vcom_min && part.words[16].kind == WordKind::vcom_max);
  EXPECT(find_word(Part::max9674, "vcom") == vcom && !find_word(Part::max9672, "gma13"));
}

void check_configuration() {
  const Divider divider{.r1 = 35'000, .r2 = 35'000, .rset = 7'000};
  const ChipConfig defaults{.part = Part::max9674,
                            .a0 = false,
                            .corner = Corner::max,
                            .undefined = Undefined::zeros,
                            .divider = divider};
  EXPECT(divider == Divider{} && defaults == ChipConfig{});
  EXPECT(bus_address(max9674) == 0x74 && bus_address({Part::max9672, true}) == 0x75);
  EXPECT(load_time({Part::max9665, false, Corner::typ, Undefined::ones}) == 300us);
  const ChipTimes times = chip_times(Family::max9665, Corner::max);
  EXPECT(times.load == 400us && times.word_burn == 32ms && times.full_burn == 450ms);
  EXPECT(times.ctl_pulse == 200us && times.ce_startup == 1ms);
}

void check_environment() {
  Environment inputs{.dvdd = millivolts(3'300),
                     .avdd = millivolts(16'000),
                     .ref = std::nullopt,
                     .temperature = celsius(25),
                     .ce = false,
                     .ctl = std::nullopt};
  Model chip(max9674);
  EXPECT(inputs == Environment{} && chip.environment() == inputs && chip.config() == max9674);
  inputs.ref = millivolts(12'000);
  EXPECT(output_voltage(max9674, inputs, Code{0x200}) == millivolts(6'000));
  inputs.dvdd = inputs.avdd = Voltage{};
  chip.set_environment(1ms, inputs);
  EXPECT(chip.environment() == inputs && chip.state().phase == Phase::reset);
  EXPECT(!chip.state().output(vcom));
  chip.set_environment(2ms, {});
  EXPECT(chip.state().phase == Phase::loading);
}

void check_burn_and_load() {
  Model chip(max9674);
  const Model fresh = chip;
  EXPECT(chip == fresh && chip.next_deadline() == never);
  EXPECT(send_bytes(chip, 1ms, {0xe8, 0x12, 0x41, 0xf0}));
  chip.stop(1ms);
  EXPECT(chip != fresh && chip.revision() > fresh.revision() && !chip.loaded_from_mtp());
  EXPECT(chip.state().phase == Phase::burning && chip.next_deadline() == 32ms);
  chip.advance(32ms);

  const ChipState state = chip.state();
  EXPECT(state.phase == Phase::ready && state.pointer == 0x13 && state.outputs_on == 0x1ffff);
  EXPECT(state.registers[vcom] == Code{0x1f0} && state.dacs[vcom] == Code{0x1f0});
  EXPECT(state.output(vcom) == Code{0x1f0});
  EXPECT(state.mtp[vcom] == MtpWord{.code = Code{0x1f0}, .burns = 1});
  EXPECT(send_bytes(chip, 33ms, {0xe8, 0x52}) && chip.loaded_from_mtp() && !chip.sending());
  EXPECT(send_bytes(chip, 33ms, {0xe9}) && chip.sending() == 0x01);

  Model other(max9674);
  other.adopt(state);
  EXPECT(other.state() == state);
  Mtp mtp = factory_mtp(Part::max9674);
  EXPECT(mtp.size() == max_words && mtp == fresh.state().mtp);
  mtp[0].code = Code{0x123};
  EXPECT(Model(max9674, mtp).state().dacs[0] == Code{0x123});
}

/// VCOM's word, 31 ms into its 301st burn.
MtpWord burn_under(Fault::Kind kind) {
  Mtp mtp = factory_mtp(Part::max9674);
  mtp[vcom].burns = 300;
  Model chip(max9674, mtp);
  chip.inject(0ms, {kind});
  EXPECT(send_bytes(chip, 0ms, {0xe8, 0x12, 0x41, 0xf0}));
  chip.advance(31ms);
  return chip.state().mtp[vcom];
}

void check_faults() {
  using Kind = Fault::Kind;
  EXPECT(Fault{} == Fault{.kind = Kind::clear, .byte = 0});
  EXPECT(burn_under(Kind::clear) == MtpWord{Code{0x1f0}, 301});
  EXPECT(burn_under(Kind::slow_burn) == MtpWord{Code{0x193}, 300});
  EXPECT(burn_under(Kind::worn_out) == MtpWord{Code{0x193}, 301});
  EXPECT(burn_under(Kind::wears_out) == MtpWord{Code{0x193}, 301});

  Model chip(max9674);
  chip.inject(0ms, {Kind::refuse_byte, 2});
  EXPECT(send_bytes(chip, 0ms, {0xe8}) && !send_bytes(chip, 0ms, {0xe8}));
  chip.inject(0ms, {Kind::absent});
  EXPECT(!send_bytes(chip, 0ms, {0xe8}));
  chip.inject(0ms, {Kind::stuck_sda});
  for (int fall = 0; fall < 9; ++fall) {
    EXPECT(chip.stuck());
    chip.clock_fell();
  }
  EXPECT(!chip.stuck());
}

void check_all() {
  check_units();
  check_parts();
  check_configuration();
  check_environment();
  check_burn_and_load();
  check_faults();
}

}  // namespace gammatwin::old_program

int main() { gammatwin::old_program::check_all(); }
