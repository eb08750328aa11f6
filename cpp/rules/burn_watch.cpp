// The rules about burns and supplies.

#include <fmt/format.h>

#include <utility>

#include "cpp/model/power.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class BurnWatch final : public Watch {
 public:
  explicit BurnWatch(Subject& subject) : it_(subject) {}

  void on_note(const Note& note) override {
    using enum Note::Kind;
    if (note.kind == burn_started || note.kind == programming_stores) {
      begun_ = it_.now;
      check_wear(note.words);
      check_need(note);
    } else if (note.kind == burn_unsupplied) {
      unsupplied(note.words);
    } else if (note.kind == burn_interrupted) {
      interrupted(note.words);
    } else if (note.kind == programming_interrupted) {
      it_.raise(Rule::burn_interrupted, [&] {
        return Wording{failed_input() + " fell during a programming cycle on CTL",
                       "VCOM was not stored"};
      });
    }
  }

  void on_byte() override {
    if (!it_.exchange.just_refused() || it_.exchange.refusal != Refusal::no_slot) return;
    it_.raise(Rule::endurance, [&] {
      return Wording{fmt::format("a burn was asked for after all {} one-time slots were used",
                                 it_.part.rated_burns),
                     "the chip refused it, and can never store another code"};
    });
  }

  void on_environment(const Environment& before) override {
    const Environment& now = it_.chip.environment;
    const bool was_on = before.dvdd >= detail::reset_threshold;
    const bool on = now.dvdd >= detail::reset_threshold;
    if (on && !was_on) powered_at_ = it_.now;
    const Voltage ref = now.ref.value_or(Voltage{});
    const bool ref_up = it_.part.family == Family::max9672 && is_up(ref);
    if (was_on && !on && (is_up(now.avdd) || ref_up)) {
      const bool avdd = is_up(now.avdd);
      out_of_order(0, fmt::format("DVDD fell while {} was still at {}", avdd ? "AVDD" : "REF",
                                  format_voltage(avdd ? now.avdd : ref)));
    }
    if (is_up(before.avdd) || !is_up(now.avdd)) return;
    const Duration load = chip_times(it_.part.family, Corner::max).load;
    if (!on) {
      out_of_order(1, "AVDD came up before DVDD");
    } else if (it_.now - powered_at_ < load) {
      out_of_order(1, fmt::format("AVDD came up {} after DVDD, and the load may take {}",
                                  format_time(it_.now - powered_at_), format_time(load)));
    }
  }

 private:
  static bool is_up(Voltage supply) { return supply > millivolts(500); }

  void out_of_order(int variant, const std::string& what) {
    const auto describe = [&] {
      return Wording{what, "the output buffers had a supply while their codes were not defined"};
    };
    it_.raise(Rule::power_sequence, describe, variant);
  }

  void check_wear(WordSet words) {
    WordSet spent = 0;
    detail::for_each_word(words, [&](std::size_t word) {
      if (it_.chip.state.mtp[word].burns >= it_.part.rated_burns) spent |= detail::only(word);
    });
    if (spent == 0) return;
    it_.raise(Rule::endurance, [&] {
      return Wording{
          fmt::format("{} had burn number {}, and the rating is {}", it_.names(spent),
                      it_.chip.state.mtp[detail::first_of(spent)].burns + 1, it_.part.rated_burns),
          "a real chip may no longer store or keep the value"};
    });
  }

  void check_need(const Note& note) {
    const ChipState& state = it_.chip.state;
    const bool one_time = it_.part.family == Family::max9660;
    bool changes = (note.words & (it_.unknown.mtp | (one_time ? 0 : it_.unknown.registers))) != 0;
    detail::for_each_word(note.words, [&](std::size_t word) {
      changes |= state.mtp[word].code != (one_time ? Code{note.value} : state.registers[word]);
    });
    if (changes) return;
    it_.raise(Rule::redundant_burn, [&] {
      return Wording{
          fmt::format("the burn of {} stored what MTP held already", it_.names(note.words)),
          fmt::format("it used one of {} {}", it_.part.rated_burns,
                      one_time ? "one-time slots" : "rated burns of each word")};
    });
  }

  void unsupplied(WordSet words) {
    it_.raise(Rule::burn_low_supply, [&] {
      return Wording{fmt::format("a burn of {} was asked for with AVDD at {}, and needs {}",
                                 it_.names(words), format_voltage(it_.chip.environment.avdd),
                                 format_voltage(it_.part.burn_supply)),
                     "the chip acknowledged the command and stored nothing"};
    });
  }

  void interrupted(WordSet unstored) {
    it_.raise(Rule::burn_interrupted, [&] {
      return Wording{
          fmt::format("{} fell {} into a burn", failed_input(), format_time(it_.now - begun_)),
          unstored == 0 ? "the twin had stored every word; a real chip may not have"
                        : "the twin did not store " + it_.names(unstored) +
                              "; a real chip may be left with any value"};
    });
  }

  std::string failed_input() const {
    const Environment& now = it_.chip.environment;
    if (now.dvdd < detail::reset_threshold) return "DVDD";
    return now.avdd < it_.part.burn_supply ? "AVDD" : "CE";
  }

  Subject& it_;
  Time begun_{};
  Time powered_at_ = long_ago;
};

}  // namespace

std::unique_ptr<Watch> watch_burns(Subject& subject) {
  return std::make_unique<BurnWatch>(subject);
}

}  // namespace gammatwin::rules
