// The rules about codes that did not arrive as the host meant them. They wait for the end of the
// message, so that a slip is named once and not by each of its consequences.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/rules/checked_chip.hpp"
#include "cpp/rules/misreading.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class CodeCheck final : public Check {
 public:
  explicit CodeCheck(CheckedChip& chip) : chip_(chip), unused_(unused_bits(chip.family)) {}

  void on_event(const ChipEvent& event) override {
    using enum ChipEvent::Kind;
    if (event.kind == pointer_set || event.kind == pointer_kept) {
      before_ = chip_.state().registers;
    } else if (event.kind == word_written && event.words != 0) {
      note_word(first_of(event.words), event.value);
    } else if ((event.kind == lone_high_byte || event.kind == lone_low_byte) && !half_) {
      half_ = event;
    } else if (event.kind == stepped && is_clamped(Code{event.value})) {
      window_ = chip_.window();
      raise_clamped(Code{event.value}, "stepped to", chip_.here());
    }
  }

  void on_message_end() override {
    if (half_ || suspect_ || clamped_) judge_message();
    words_.clear();
  }

 private:
  /// A word that deserves a second look.
  struct Oddity {
    SentWord sent;
    std::shared_ptr<const Location> location;
  };

  void note_word(std::size_t word, std::uint16_t value) {
    words_.push_back({word, value, before_[word]});
    if (!suspect_ && is_suspect(words_.back())) suspect_ = {words_.back(), chip_.here()};
    if (word == chip_.map.vcom && is_clamped(chip_.family.code_in(value))) {
      clamped_ = {words_.back(), chip_.here()};
      window_ = chip_.window();
    }
  }

  bool is_clamped(Code asked) const { return chip_.state().registers[chip_.map.vcom] != asked; }

  bool is_suspect(const SentWord& sent) const {
    if ((sent.value & unused_) == 0) return false;
    const std::optional<Code> swapped = meant_by(Slip::swapped, chip_.family, sent.value);
    // A host may pad with ones, or hand back the undefined bits that it has read.
    if ((sent.value & unused_) == unused_) {
      const bool reads_ones = chip_.config.undefined == Undefined::ones || chip_.context.recording;
      return !reads_ones && swapped && (swap_bytes(sent.value) & chip_.family.control_bits) != 0;
    }
    // A driver for several families may set another's latch bit, which does no harm.
    constexpr unsigned foreign_latch = 0x8000;
    if ((sent.value & unused_) != foreign_latch) return true;
    const auto distance = [&](Code code) { return std::abs(code.value - sent.before.value); };
    const std::optional<Code> justified = meant_by(Slip::left_justified, chip_.family, sent.value);
    const Code taken = chip_.family.code_in(sent.value);
    return distance(swapped.value_or(justified.value_or(taken))) < distance(taken);
  }

  WordSet written() const {
    WordSet all = 0;
    for (const SentWord& sent : words_) all |= only(sent.word);
    return all;
  }

  void judge_message() {
    const std::optional<ChipEvent> half = std::exchange(half_, std::nullopt);
    const std::optional<Oddity> suspect = std::exchange(suspect_, std::nullopt);
    const std::optional<Oddity> clamped = std::exchange(clamped_, std::nullopt);
    WordSet explained = half ? raise_half_word(*half, suspect.has_value()) : 0;
    if (suspect && explained == 0) {
      if (const auto slip = likeliest_slip(chip_.family, words_))
        explained = raise_slip(*slip, *suspect);
    }
    if (!clamped || contains(explained, chip_.map.vcom)) return;
    if (is_swapped_latch(clamped->sent.value)) {
      raise_slip(Slip::swapped, *clamped);
    } else {
      raise_clamped(chip_.family.code_in(clamped->sent.value), "written as", clamped->location);
    }
  }

  /// Whether a VCOM with no unused bit set would, low byte first, be latched and in the window.
  bool is_swapped_latch(std::uint16_t value) const {
    constexpr unsigned latch = 0x8000;
    const unsigned control = chip_.family.control_bits;
    const std::optional<Code> meant = meant_by(Slip::swapped, chip_.family, value);
    return words_.size() == 1 && meant && chip_.window().holds(*meant) &&
           (swap_bytes(value) & control) == latch && (value & control) != latch;
  }

  /// Gives the registers that it has put wrong codes into.
  WordSet raise_half_word(const ChipEvent& half, bool words_look_wrong) {
    constexpr std::size_t small_buffer = 32;
    const std::span<const std::uint8_t> bytes = chip_.message_bytes();
    const bool high = half.kind == ChipEvent::Kind::lone_high_byte;
    const std::string name = name_at(half.address);
    const bool at_odd_address = !high && bytes.size() > 2;
    const bool counted = high && bytes.size() > 3 && bytes[1] == bytes.size() - 2;
    Wording wording{fmt::format("the {} byte of {} came without its {} byte", high ? "high" : "low",
                                name, high ? "low" : "high"),
                    fmt::format("the chip acknowledged {} and dropped it",
                                format_byte(static_cast<std::uint8_t>(half.value)))};
    int variant = 0;
    if (at_odd_address) {
      variant = 1;
      wording.summary = fmt::format("the address {} is odd: it is that of the low byte of {}",
                                    format_byte(half.address), name);
      wording.effect += ", and paired any others wrongly";
      wording.remedy = "the addresses count bytes, so a word starts at an even one: GMAn at 8 + 2n";
    } else if (counted) {
      variant = 2;
      wording.summary = "the first data byte seems to be the count of an SMBus block write";
      wording.effect = "the chip took it for data, paired the rest wrongly and dropped the last";
      wording.remedy = "use an I²C block write, which has no count byte";
    } else if (bytes.size() == small_buffer) {
      wording.remedy =
          "the message ended after 32 bytes, as the buffers of Arduino's Wire and of "
          "SMBus do; send fewer words at a time";
    } else if (bytes.size() > 2) {
      wording.remedy =
          "send the address and then whole words: check the length, and that no PEC "
          "or second address byte is added";
    }
    const auto describe = [&] { return wording; };
    chip_.raise(Rule::half_word, describe, variant);
    const WordSet garbled = at_odd_address || counted || words_look_wrong ? written() : 0;
    chip_.blame(Rule::half_word, garbled | chip_.map.word_at(half.address), variant);
    return garbled;
  }

  std::string name_at(std::uint8_t address) const {
    if (const WordSet word = chip_.map.word_at(address); word != 0) return chip_.names(word);
    return chip_.family.is_command(address) ? "the command" : "address " + format_byte(address);
  }

  /// Gives the registers that it has put wrong codes into.
  WordSet raise_slip(Slip slip, const Oddity& oddity) {
    const Rule rule = slip == Slip::swapped ? Rule::swapped_bytes : Rule::code_overflow;
    chip_.raise_at(rule, oddity.location, [&] { return describe_slip(slip, oddity.sent); });
    WordSet wrong = 0;
    for (const SentWord& sent : words_) {
      const bool unharmed =
          meant_by(slip, chip_.family, sent.value) == chip_.family.code_in(sent.value);
      if (!unharmed) wrong |= only(sent.word);
    }
    chip_.blame(rule, wrong);
    return wrong;
  }

  Wording describe_slip(Slip slip, const SentWord& sent) const {
    const std::string name = chip_.names(only(sent.word));
    const Code taken = chip_.family.code_in(sent.value);
    std::string effect =
        fmt::format("the chip took code {} and not {}", chip_.code_text(taken),
                    chip_.code_text(meant_by(slip, chip_.family, sent.value).value_or(taken)));
    if (sent.word == chip_.map.vcom && is_clamped(taken)) {
      effect += ", and the window made that " + chip_.code_text(chip_.state().registers[sent.word]);
    }
    if (slip == Slip::swapped) {
      return {fmt::format("{} was sent as {:#06x}, which looks like {:#06x} low byte first", name,
                          sent.value, swap_bytes(sent.value)),
              effect};
    }
    if (slip == Slip::left_justified) {
      return {fmt::format("{} was sent as {:#06x}, which looks left-justified", name, sent.value),
              effect};
    }
    return {fmt::format("{} was sent as {}, which does not fit in ten bits{}", name,
                        sent.value & ~unsigned{chip_.family.control_bits},
                        slip == Slip::twelve_bits ? " and looks like a 12-bit code" : ""),
            effect};
  }

  void raise_clamped(Code asked, std::string_view how,
                     const std::shared_ptr<const Location>& where) {
    const Code taken = chip_.state().registers[chip_.map.vcom];
    chip_.raise_at(Rule::vcom_clamped, where, [&] {
      return Wording{fmt::format("VCOM was {} {}, outside {}", how, chip_.code_text(asked),
                                 chip_.window_text(window_)),
                     fmt::format("the chip took {} ({}) without a refusal", chip_.code_text(taken),
                                 chip_.voltage_text(taken))};
    });
    chip_.blame(Rule::vcom_clamped, only(chip_.map.vcom));
  }

  CheckedChip& chip_;
  unsigned unused_;
  // Of the message under way.
  std::array<Code, max_words> before_{};
  std::vector<SentWord> words_;
  std::optional<ChipEvent> half_;
  std::optional<Oddity> suspect_;
  std::optional<Oddity> clamped_;
  VcomWindow window_{};  ///< as it was then
};

}  // namespace

std::unique_ptr<Check> make_code_check(CheckedChip& chip) {
  return std::make_unique<CodeCheck>(chip);
}

}  // namespace gammatwin::rules
