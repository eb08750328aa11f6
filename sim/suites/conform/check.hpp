#pragma once

#include <fmt/format.h>

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "sim/devices/judged/terms.hpp"

namespace gammatwin::conform {

using Bytes = std::vector<std::uint8_t>;

inline void append_word(Bytes& bytes, unsigned word) {
  bytes.push_back(static_cast<std::uint8_t>(word >> 8));
  bytes.push_back(static_cast<std::uint8_t>(word));
}

/// A message that sets the pointer and writes one 16-bit word.
inline Bytes word_at(std::uint8_t address, unsigned word) {
  Bytes bytes{address};
  append_word(bytes, word);
  return bytes;
}

/// What checks have to take for granted, from the most basic up. When a check fails that relies on
/// one of these, and so does a check that proves it, only the second is believed.
enum class Ground : std::uint8_t {
  answers,
  other_addresses,
  stops_sending,
  open_drain,
  sda_window,
  messages,
  power_up,
  writes,
  reads,
  half_words,
  latches,
  pointer,
  factory_codes,
  window,
  loads,
  burn_time,
  burns,
  busy,
  operands,
  ctl,
};

class Check;
class Checks;

/// How a family spells the steps that all have. Each `Bytes` is a message, without the address.
struct Dialect {
  Bytes (*write)(const WordInfo& word, Code code);  ///< so that the output follows
  std::vector<Bytes> (*burn_vcom)(Code code);
  Bytes load_vcom;  ///< empty if only a power-up loads
  /// Has the chip refuse a data byte, and sends one more that it would otherwise take. May be null.
  void (*go_on_after_refusal)(Check& check);
  void (*add_checks)(Checks& checks);
};

const Dialect& dialect_of(Family family);

/// The chip under test.
struct Subject {
  ChipConfig chip;
  Connections connections;
  Duration word_burn;  ///< how long the device was seen to take for one word, and a little more

  const RegisterMap& map = register_map(chip.part);
  const FamilyInfo& family = *map.family;
  const Dialect& dialect = dialect_of(map.part->family);
  std::uint8_t address = bus_address(chip);

  /// The n-th of a row of codes for a word. They differ from one another and from word to word,
  /// and keep VCOM inside the factory's window and inside that of any other `n`.
  Code code(std::size_t word, int n) const;
  Code vcom_code(int n) const { return code(map.vcom, n); }
};

/// One scenario for one behaviour, on a fresh device. It has no need to say what it expects:
/// `DatasheetJudge` knows. Apart from its own subject it is as gentle as it can be, with a slow
/// bus and none of the stricter `Aspects`, so that other faults pass.
class Check {
 public:
  Check(const Subject& subject, std::string behaviour);

  /// Straps the chip to its other address. Call it first.
  Check& with_other_a0();
  Check& proves(Ground ground);
  Check& relies_on(Ground ground);
  /// Unless `connected`, the check is left out for want of that port.
  Check& needs(bool connected, std::string_view port);
  Check& judges(Aspects::Aspect aspect);
  Check& ignores_codes();
  /// What sets it apart, to stand before the message of a failure: "after a pause of 50ms".
  Check& when(std::string circumstance);

  /// Scenario lines, in which `@` stands for the chip's address.
  Check& play(std::string_view lines);
  /// The same, with each `{}` filled in.
  template <typename... Values>
  Check& play(std::string_view lines, const Values&... values) {
    return play(fmt::format(fmt::runtime(lines), values...));
  }
  /// A transfer of one message.
  Check& send(const Bytes& message);
  /// A START, the address and these bytes, whatever the answers are.
  Check& begin(const Bytes& message);

  // These also note what they rely on.
  Check& write(std::size_t word, Code code);
  Check& write_vcom(int n) { return write(subject_.map.vcom, subject_.vcom_code(n)); }
  Check& write_all(int n);
  Check& read(std::size_t word);
  Check& read_vcom() { return read(subject_.map.vcom); }
  Check& read_all();
  Check& start_burn(int n);
  Check& wait_for_burn(int words = 1);
  Check& burn_vcom(int n) { return start_burn(n).wait_for_burn(); }
  /// By a command if there is one, and otherwise by a power cycle.
  Check& load_vcom();
  Check& load(const Bytes& command);
  Check& power_cycle();

  const Subject& subject() const { return subject_; }
  const ChipConfig& chip() const { return chip_; }
  const std::string& behaviour() const { return behaviour_; }
  const std::string& circumstance() const { return circumstance_; }
  const std::string& lines() const { return lines_; }
  const Aspects& aspects() const { return aspects_; }
  const std::string& missing_port() const { return missing_port_; }
  /// Whether this check's failure says nothing once `other` has failed.
  bool rests_on(const Check& other) const;

 private:
  const Subject& subject_;
  ChipConfig chip_ = subject_.chip;
  std::string behaviour_;
  std::string circumstance_;
  std::string lines_;
  Aspects aspects_;
  std::string missing_port_;
  std::optional<Ground> proves_;
  std::vector<Ground> relies_on_{Ground::answers, Ground::open_drain};
};

/// A numbered behaviour.
struct Behaviour {
  std::string name;  ///< "BUS-2"
  std::string about;
  std::string why_not_judged{};  ///< for one that has no check
};

/// All the behaviours of one chip, in the order of the report, and their checks.
class Checks {
 public:
  explicit Checks(const Subject& subject);

  const Subject& subject() const { return subject_; }
  void describe(Behaviour behaviour) { behaviours_.push_back(std::move(behaviour)); }
  /// A check of the behaviour that was described last.
  Check& add() { return checks_.emplace_back(subject_, behaviours_.back().name); }

  const std::vector<Behaviour>& behaviours() const { return behaviours_; }
  const std::deque<Check>& all() const { return checks_; }

 private:
  const Subject& subject_;
  std::vector<Behaviour> behaviours_;
  std::deque<Check> checks_;
};

void add_bus_checks(Checks& checks);
void add_power_checks(Checks& checks);
void add_window_checks(Checks& checks);
void add_ctl_checks(Checks& checks);
/// For a chip that refuses all during a burn: if it answers at once, it must have stored the word.
void add_busy_check(Checks& checks);
/// A check that CTL has been woken for: its first pulse is over, and VCOM holds code 0 of its row.
Check& add_ctl_check(Checks& checks);

extern const Dialect max9660_dialect;
extern const Dialect max9665_dialect;
extern const Dialect max9672_dialect;

}  // namespace gammatwin::conform
