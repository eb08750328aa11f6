// Supplies, temperature and the output voltages.

#include "cpp/model/power.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "cpp/model/burner.hpp"
#include "cpp/model/registers.hpp"
#include "cpp/model/single_wire.hpp"

namespace gammatwin {
namespace detail {
namespace {

// PWR-7
WordSet off_when_hot(const RegisterMap& map) {
  if (map.part->family != Family::max9665) return map.gamma;
  const std::size_t upper_middle = first_of(map.gamma) + std::popcount(map.gamma) / 2;
  return map.gamma & ~only(upper_middle) & ~only(upper_middle - 1);
}

// PWR-2, PWR-3, PWR-7
void switch_outputs(Chip& chip) {
  const bool on = chip.state.phase != Phase::loading &&
                  chip.environment.avdd >= output_supply(chip.map->part->family);
  const WordSet shut_down = chip.hot ? off_when_hot(*chip.map) : 0;
  update(chip, chip.state.outputs_on, on ? chip.map->outputs() & ~shut_down : 0);
}

// Only MTP and the injected faults outlast it (PWR-1).
void reset(Chip& chip) {
  if (chip.state.phase == Phase::reset) return;
  interrupt_burn(chip);
  const Excursion& excursion = chip.wire.excursion;
  if (excursion.kind == Excursion::Kind::programming && !excursion.stored) {
    tell(chip, {Note::Kind::programming_interrupted});
  }
  tell(chip, {Note::Kind::reset});
  update(chip, chip.state, {.mtp = chip.state.mtp});
  chip.link = {};
  chip.message = {};
  chip.load_end = never;
  chip.hot = false;
  chip.wire = {};
}

// M60-6
double max9660_fraction_of_avdd(const Divider& divider, Code code) {
  const double r1 = divider.r1;
  const double sink = (code.value + 1) / 128.0 * r1 / (20.0 * divider.rset);
  return divider.r2 / (r1 + divider.r2) * (1 - sink);
}

}  // namespace

void sense_environment(Chip& chip, Time time) {
  const Environment& environment = chip.environment;
  if (environment.dvdd < reset_threshold) return reset(chip);
  if (chip.state.phase == Phase::reset) {
    update(chip, chip.state.phase, Phase::loading);
    chip.load_end = time + load_time(chip.config);
  }
  if (!can_burn(chip)) interrupt_burn(chip);

  const Family family = chip.map->part->family;
  if (family != Family::max9660 && environment.temperature >= celsius(165)) chip.hot = true;
  if (environment.temperature <= celsius(150)) chip.hot = false;
  switch_outputs(chip);
  if (family == Family::max9665) sense_single_wire(chip, time);
}

void end_load(Chip& chip) {
  chip.load_end = never;
  update(chip, chip.state.phase, Phase::ready);
  load(chip, chip.map->all);
  switch_outputs(chip);
}

}  // namespace detail

Voltage output_voltage(const ChipConfig& chip, const Environment& environment, Code code) {
  const double avdd = environment.avdd.microvolts;
  const double ref = environment.ref.value_or(environment.avdd).microvolts;
  const double ideal = chip.part == Part::max9660
                           ? avdd * detail::max9660_fraction_of_avdd(chip.divider, code)
                           : ref * code.value / 1024;
  return {static_cast<std::int32_t>(std::lround(std::max(0.0, std::min(ideal, avdd))))};
}

}  // namespace gammatwin
