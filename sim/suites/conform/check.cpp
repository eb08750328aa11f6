#include "sim/suites/conform/check.hpp"

#include <algorithm>

#include "cpp/text/quantity.hpp"

namespace gammatwin::conform {

const Dialect& dialect_of(Family family) {
  switch (family) {
    case Family::max9660:
      return max9660_dialect;
    case Family::max9665:
      return max9665_dialect;
    case Family::max9672:
      break;
  }
  return max9672_dialect;
}

Code Subject::code(std::size_t word, int n) const {
  // Neighbours in a row are each other's complement, so two writes try every bit both ways.
  const auto mixed = static_cast<unsigned>(0x2A5 + 0x5B * static_cast<int>(word) + 0x4D * (n / 2));
  unsigned value = (n % 2 == 0 ? mixed : ~mixed) & family.full_scale.value;
  if (map.has_window()) {
    if (word == map.vcom) value = 0x110 + (value & 0xFF);
    if (word == map.vcom_min) value &= 0xFF;
    if (word == map.vcom_max) value |= 0x300;
  }
  return {static_cast<std::uint16_t>(value)};
}

Check::Check(const Subject& subject, std::string behaviour)
    : subject_(subject),
      behaviour_(std::move(behaviour)),
      lines_("speed 100kHz\ntiming data-hold 600ns\n"),
      aspects_{.factory_codes = false,
               .switches = false,
               .open_drain = false,
               .sda_window = false,
               .output_delay = false,
               .one_instant = false} {}

Check& Check::with_other_a0() {
  chip_.a0 = !chip_.a0;
  when(chip_.a0 ? "with A0 high" : "with A0 low");
  return needs(subject_.connections.a0, "a0");
}

Check& Check::proves(Ground ground) {
  proves_ = ground;
  return *this;
}

Check& Check::relies_on(Ground ground) {
  relies_on_.push_back(ground);
  return *this;
}

bool Check::rests_on(const Check& other) const {
  if (!other.proves_ || (proves_ && *proves_ <= *other.proves_)) return false;
  return std::ranges::count(relies_on_, *other.proves_) != 0;
}

Check& Check::needs(bool connected, std::string_view port) {
  if (!connected && missing_port_.empty()) missing_port_ = port;
  return *this;
}

Check& Check::judges(Aspects::Aspect aspect) {
  aspects_.*aspect = true;
  return aspect == &Aspects::factory_codes ? relies_on(Ground::factory_codes) : *this;
}

Check& Check::ignores_codes() {
  aspects_.codes = false;
  return *this;
}

Check& Check::when(std::string circumstance) {
  circumstance_ = std::move(circumstance);
  return *this;
}

Check& Check::play(std::string_view lines) {
  for (const char letter : lines) {
    lines_ += letter;
    if (letter == '@') lines_ += format_byte(bus_address(chip_));
  }
  lines_ += '\n';
  return *this;
}

Check& Check::send(const Bytes& message) {
  std::string line = fmt::format("w{}@", message.size());
  for (const std::uint8_t byte : message) line += ' ' + format_byte(byte);
  return play(line);
}

Check& Check::begin(const Bytes& message) {
  play("start\nbyte {:#04x}", bus_address(chip_) * 2);
  for (const std::uint8_t byte : message) play("byte {:#04x}", byte);
  return *this;
}

Check& Check::write(std::size_t word, Code code) {
  return relies_on(Ground::writes)
      .send(subject_.dialect.write(subject_.map.part->words[word], code));
}

Check& Check::write_all(int n) {
  for_each_word(subject_.map.all, [&](std::size_t word) { write(word, subject_.code(word, n)); });
  return *this;
}

Check& Check::read(std::size_t word) {
  relies_on(Ground::stops_sending).relies_on(Ground::messages).relies_on(Ground::reads);
  if (!subject_.family.has_pointer()) return play("r1@");
  return play("w1@ {:#04x} r2", subject_.map.part->words[word].address);
}

Check& Check::read_all() {
  for_each_word(subject_.map.all, [&](std::size_t word) { read(word); });
  return *this;
}

Check& Check::start_burn(int n) {
  for (const Bytes& message : subject_.dialect.burn_vcom(subject_.vcom_code(n))) send(message);
  return relies_on(Ground::writes).relies_on(Ground::burn_time).relies_on(Ground::burns);
}

// Long enough for the datasheet, and for this device if it is slower.
Check& Check::wait_for_burn(int words) {
  const ChipTimes& times = subject_.family.max_times;
  const Duration limit =
      subject_.family.states_word_burn && words == 1 ? times.word_burn : times.full_burn;
  return play("wait {}", spell_duration(std::max(limit, words * subject_.word_burn)));
}

Check& Check::load_vcom() {
  return subject_.dialect.load_vcom.empty() ? power_cycle() : load(subject_.dialect.load_vcom);
}

Check& Check::load(const Bytes& command) {
  return relies_on(Ground::loads).send(command).play("wait 1ms");
}

Check& Check::power_cycle() {
  needs(subject_.connections.dvdd, "reset").relies_on(Ground::power_up);
  return play("power cycle\nwait {}", spell_duration(unstated_load_limit + input_delay));
}

Checks::Checks(const Subject& subject) : subject_(subject) {
  add_bus_checks(*this);
  add_power_checks(*this);
  if (subject.map.has_window()) add_window_checks(*this);
  subject.dialect.add_checks(*this);
}

}  // namespace gammatwin::conform
