// The rules about words of two bytes, the pointer and the VCOM window.

#include <fmt/format.h>

#include <utility>

#include "cpp/rules/checked_chip.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class WordCheck final : public Check {
 public:
  explicit WordCheck(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override {
    using enum ChipEvent::Kind;
    switch (event.kind) {
      case pointer_set:
        fresh_pointer_ = true;
        return chip_.uncertain_pointer.reset();
      case pointer_kept:
        fresh_pointer_ = false;
        chip_.uncertain_pointer = OpenPoint::pointer_after_acquire;
        return;
      case nothing_to_load:
        return raise_no_register(event.address, "a load from MTP named", "nothing was loaded");
      case word_written:
        check_pointer();
        return check_write(event);
      case byte_past_end:
        overrun_ = overrun_.value_or(event.address);
        return;
      case lone_high_byte:
      case lone_low_byte:
        return raise_half_word(event);
      case high_byte_read:
      case low_byte_read:
        check_pointer();
        return check_read();
      case stepped:
        return check_vcom(Code{event.value}, "stepped to");
      case loaded:
        return record_cause(event.words);
      case reset:
        chip_.uncertain_pointer.reset();
        fresh_pointer_ = false;
        return;
      default:
        return;
    }
  }

  void on_message_end() override {
    if (const auto address = std::exchange(overrun_, std::nullopt)) {
      raise_no_register(*address, "data was written to", "the chip acknowledged and dropped it");
    }
    const Phase phase = chip_.state().phase;
    if (chip_.message.answered() && phase != Phase::reset && phase != Phase::loading) {
      check_window();
    }
  }

 private:
  WordSet vcom() const { return only(chip_.map.vcom); }
  bool window_known() const { return (chip_.unknown.registers & chip_.map.limits) == 0; }

  bool at_no_register() const {
    return chip_.selected() == 0 && !chip_.family.is_command(chip_.state().pointer);
  }

  std::string name_at(std::uint8_t address) const {
    if (const WordSet word = chip_.map.word_at(address); word != 0) return chip_.names(word);
    return chip_.family.is_command(address) ? "the command" : "address " + format_byte(address);
  }

  std::string window_text() const {
    const VcomWindow window = chip_.window();
    return chip_.code_text(window.low) + " to " + chip_.code_text(window.high);
  }

  void check_pointer() {
    if (!chip_.uncertain_pointer) return;
    chip_.raise_open_point(*chip_.uncertain_pointer, [&] {
      return chip_.uncertain_pointer == OpenPoint::pointer_after_acquire
                 ? "data moved after a load of every word, and no pointer was set"
                 : "data was read after a refused operand, and no pointer was set";
    });
  }

  // Only a read that follows the setting of the pointer has asked for this address. One that runs
  // on from earlier data, or polls, has not.
  void check_read() {
    if (!std::exchange(fresh_pointer_, false) || !at_no_register()) return;
    raise_no_register(chip_.state().pointer, "a read began at", "what the chip sent means nothing");
  }

  void check_write(const ChipEvent& event) {
    fresh_pointer_ = false;
    if (event.words == 0) {
      if (!check_forbidden(event.address)) overrun_ = overrun_.value_or(event.address);
      return;
    }
    overrun_.reset();
    if (chip_.uncertain_pointer) chip_.mark_uncertain(*chip_.uncertain_pointer, chip_.map.all);
    check_byte_order(event);
    if (event.words == vcom()) check_vcom(chip_.family.code_in(event.value), "written as");
    if ((event.words & chip_.map.limits) != 0) record_cause(event.words);
  }

  bool check_forbidden(std::uint8_t address) {
    if (!chip_.family.is_forbidden(address)) return false;
    chip_.raise(Rule::forbidden_register, [&] {
      return Wording{
          fmt::format("data was written to the forbidden address {}", format_byte(address)),
          "the twin acknowledged and dropped it; what a real chip does is not stated"};
    });
    return true;
  }

  void raise_no_register(std::uint8_t address, std::string_view what, std::string_view effect) {
    chip_.raise(Rule::no_such_register, [&] {
      return Wording{fmt::format("{} address {}, where a {} has no register", what,
                                 format_byte(address), chip_.part.name),
                     std::string(effect),
                     fmt::format("see the addresses with 'gammatwin chips {}'", chip_.part.name)};
    });
  }

  void raise_half_word(const ChipEvent& event) {
    fresh_pointer_ = false;
    check_forbidden(event.address);
    chip_.raise(Rule::half_word, [&] {
      const bool high = event.kind == ChipEvent::Kind::lone_high_byte;
      return Wording{
          fmt::format("the {} byte of {} came without its {} byte", high ? "high" : "low",
                      name_at(event.address), high ? "low" : "high"),
          fmt::format("the chip acknowledged {} and dropped it",
                      format_byte(static_cast<std::uint8_t>(event.value)))};
    });
  }

  void check_byte_order(const ChipEvent& event) {
    const unsigned unused = 0xFFFF & ~(chip_.family.code_bits() | chip_.family.control_bits);
    const auto swapped = static_cast<std::uint16_t>(event.value << 8 | event.value >> 8);
    if ((event.value & unused) == 0 || (swapped & unused) != 0) return;
    // A host may hand back the undefined bits that it has read.
    const bool reads_ones = chip_.config.undefined == Undefined::ones || chip_.context.recording;
    if (reads_ones && (event.value & unused) == unused) return;
    chip_.raise(Rule::swapped_bytes, [&] {
      return Wording{fmt::format("{} was sent as {:#06x}, which looks like {:#06x} low byte first",
                                 chip_.names(event.words), event.value, swapped),
                     fmt::format("the chip took code {} and not {}",
                                 chip_.code_text(chip_.family.code_in(event.value)),
                                 chip_.code_text(chip_.family.code_in(swapped)))};
    });
  }

  void check_vcom(Code asked, std::string_view how) {
    if (chip_.window().inverted()) {
      chip_.mark_uncertain(OpenPoint::inverted_window, vcom());
      chip_.raise_open_point(OpenPoint::inverted_window, [&] {
        return fmt::format("VCOM was {} {} while the window ran from {}", how,
                           chip_.code_text(asked), window_text());
      });
    }
    const Code taken = chip_.state().registers[chip_.map.vcom];
    if (taken == asked) return;
    chip_.raise(Rule::vcom_clamped, [&] {
      return Wording{
          fmt::format("VCOM was {} {}, outside the window{}", how, chip_.code_text(asked),
                      window_known() ? " of " + window_text() : ""),
          fmt::format("the chip took {} ({}) without a refusal", chip_.code_text(taken),
                      chip_.voltage_text(taken))};
    });
  }

  // Remembers what could last have put VCOM outside the window.
  void record_cause(WordSet changed) {
    if ((changed & chip_.map.limits) != 0) cause_ = OpenPoint::window_change;
    if ((changed & vcom()) != 0) cause_ = OpenPoint::clamp_on_load;
  }

  void check_window() {
    const Code code = chip_.state().registers[chip_.map.vcom];
    if (chip_.window().holds(code) || (chip_.unknown.registers & vcom()) != 0) return;
    chip_.mark_uncertain(cause_, vcom());
    chip_.raise_open_point(cause_, [&] {
      return fmt::format(
          "VCOM is {} after {}, outside {}", chip_.code_text(code),
          cause_ == OpenPoint::window_change ? "a change of the window" : "a load from MTP",
          window_known() ? window_text() : "the window");
    });
  }

  CheckedChip& chip_;
  bool fresh_pointer_ = false;           ///< the host has set it, and no data has moved since
  std::optional<std::uint8_t> overrun_;  ///< the first address written since the last register
  OpenPoint cause_ = OpenPoint::clamp_on_load;
};

}  // namespace

std::unique_ptr<Check> make_word_check(CheckedChip& chip) {
  return std::make_unique<WordCheck>(chip);
}

}  // namespace gammatwin::rules
