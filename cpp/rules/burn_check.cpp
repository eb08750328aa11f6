// The rules about burns and supplies.

#include <fmt/format.h>

#include <utility>

#include "cpp/rules/checked_chip.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class BurnCheck final : public Check {
 public:
  explicit BurnCheck(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override {
    using enum ChipEvent::Kind;
    if (event.kind == burn_started || event.kind == programming_stores) {
      burn_began_ = chip_.now;
      check_wear(event.words);
      check_redundancy(event);
    } else if (event.kind == burn_unsupplied) {
      raise_low_supply(event.words);
    } else if (event.kind == burn_interrupted) {
      raise_interrupted(event.words);
    } else if (event.kind == programming_interrupted) {
      chip_.raise(Rule::burn_interrupted, [&] {
        return Wording{failed_input() + " fell during a programming cycle on CTL",
                       "VCOM was not stored"};
      });
    }
  }

  void on_byte() override {
    if (!chip_.message.just_refused() || chip_.message.refusal != Refusal::no_slot) return;
    chip_.raise(Rule::endurance, [&] {
      return Wording{fmt::format("a burn was asked for after all {} one-time slots were used",
                                 chip_.part.rated_burns),
                     "the chip refused it, and can never store another code"};
    });
  }

  void on_environment(const Environment& before) override {
    const Environment& now = chip_.environment();
    const bool was_on = before.dvdd >= reset_threshold;
    const bool on = now.dvdd >= reset_threshold;
    if (on && !was_on) powered_at_ = chip_.now;
    if (was_on && !on) check_power_down(now);
    if (!is_up(before.avdd) && is_up(now.avdd)) check_power_up(on);
  }

 private:
  enum class Sequence : std::uint8_t { power_down, power_up };

  static bool is_up(Voltage supply) { return supply > millivolts(500); }

  void check_power_down(const Environment& now) {
    const auto raise = [&](std::string_view pin, Voltage level) {
      raise_sequence(Sequence::power_down,
                     fmt::format("DVDD fell while {} was still at {}", pin, format_voltage(level)));
    };
    if (is_up(now.avdd)) return raise("AVDD", now.avdd);
    if (chip_.family.ref_is_sequenced && now.ref && is_up(*now.ref)) raise("REF", *now.ref);
  }

  void check_power_up(bool dvdd_on) {
    if (!dvdd_on) return raise_sequence(Sequence::power_up, "AVDD came up before DVDD");
    const Duration load = chip_.family.max_times.load;
    if (chip_.now - powered_at_ >= load) return;
    raise_sequence(Sequence::power_up,
                   fmt::format("AVDD came up {} after DVDD, and the load may take {}",
                               format_time(chip_.now - powered_at_), format_time(load)));
  }

  void raise_sequence(Sequence sequence, const std::string& what) {
    const auto describe = [&] {
      return Wording{what, "the output buffers had a supply while their codes were not defined"};
    };
    chip_.raise(Rule::power_sequence, describe, static_cast<int>(sequence));
  }

  void check_wear(WordSet words) {
    const WordSet spent = words_where(words, [&](std::size_t word) {
      return chip_.state().mtp[word].burns >= chip_.part.rated_burns;
    });
    if (spent == 0) return;
    chip_.raise(Rule::endurance, [&] {
      return Wording{
          fmt::format("{} had burn number {}, and the rating is {}", chip_.names(spent),
                      chip_.state().mtp[first_of(spent)].burns + 1, chip_.part.rated_burns),
          "a real chip may no longer store or keep the value"};
    });
  }

  void check_redundancy(const ChipEvent& event) {
    const ChipState& state = chip_.state();
    const bool one_time = chip_.family.one_time;
    const WordSet unknown = chip_.unknown.mtp | (one_time ? 0 : chip_.unknown.registers);
    const WordSet changed = words_where(event.words, [&](std::size_t word) {
      return state.mtp[word].code != (one_time ? Code{event.value} : state.registers[word]);
    });
    if (changed != 0 || (event.words & unknown) != 0) return;
    chip_.raise(Rule::redundant_burn, [&] {
      return Wording{
          fmt::format("the burn of {} stored what MTP held already", chip_.names(event.words)),
          fmt::format("it used one of {} {}", chip_.part.rated_burns,
                      one_time ? "one-time slots" : "rated burns of each word")};
    });
  }

  void raise_low_supply(WordSet words) {
    chip_.raise(Rule::burn_low_supply, [&] {
      return Wording{fmt::format("a burn of {} was asked for with AVDD at {}, and needs {}",
                                 chip_.names(words), format_voltage(chip_.environment().avdd),
                                 format_voltage(chip_.part.burn_supply)),
                     "the chip acknowledged the command and stored nothing"};
    });
  }

  void raise_interrupted(WordSet unstored) {
    chip_.raise(Rule::burn_interrupted, [&] {
      return Wording{fmt::format("{} fell {} into a burn", failed_input(),
                                 format_time(chip_.now - burn_began_)),
                     unstored == 0 ? "the twin had stored every word; a real chip may not have"
                                   : "the twin did not store " + chip_.names(unstored) +
                                         "; a real chip may be left with any value"};
    });
  }

  std::string failed_input() const {
    const Environment& now = chip_.environment();
    if (now.dvdd < reset_threshold) return "DVDD";
    return now.avdd < chip_.part.burn_supply ? "AVDD" : "CE";
  }

  CheckedChip& chip_;
  Time burn_began_{};
  Time powered_at_ = long_ago;
};

}  // namespace

std::unique_ptr<Check> make_burn_check(CheckedChip& chip) {
  return std::make_unique<BurnCheck>(chip);
}

}  // namespace gammatwin::rules
