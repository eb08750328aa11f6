// What the two 10-bit families share: words of two bytes, the pointer and the VCOM window.

#include <fmt/format.h>

#include <utility>

#include "cpp/model/max9672.hpp"
#include "cpp/model/registers.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class WordWatch final : public Watch {
 public:
  explicit WordWatch(Subject& subject)
      : it_(subject), double_buffered_(subject.part.family == Family::max9672) {}

  void on_note(const Note& note) override {
    using enum Note::Kind;
    switch (note.kind) {
      case pointer_byte:
        return set_pointer(note.value);
      case word_written:
        use_pointer();
        return write(note);
      case byte_past_end:
        stray_ = stray_.value_or(note.address);
        return;
      case lone_high_byte:
      case lone_low_byte:
        return half_word(note);
      case high_byte_read:
      case low_byte_read:
        use_pointer();
        return read();
      case stepped:
        return set_vcom(Code{note.value}, "stepped to");
      case loaded:
        return blame(note.words);
      case reset:
        it_.pointer_doubt.reset();
        fresh_pointer_ = false;
        return;
      default:
        return;
    }
  }

  void on_message_end() override {
    if (const auto address = std::exchange(stray_, std::nullopt)) {
      no_register(*address, "data was written to", "the chip acknowledged and dropped it");
    }
    const Phase phase = it_.chip.state.phase;
    if (it_.exchange.answered() && phase != Phase::reset && phase != Phase::loading) check_window();
  }

 private:
  WordSet vcom() const { return detail::only(it_.map.vcom); }
  bool window_known() const { return (it_.unknown.registers & it_.map.window) == 0; }

  bool at_no_register() const {
    return double_buffered_ ? detail::selected(it_.chip) == 0 : detail::past_end(it_.chip);
  }

  std::string window_text() const {
    const detail::Window window = detail::window_of(it_.chip);
    return it_.spell(window.low) + " to " + it_.spell(window.high);
  }

  void set_pointer(std::uint16_t value) {
    using detail::max9672::MemoryBits;
    const MemoryBits bits =
        double_buffered_ ? detail::max9672::memory_bits(value) : MemoryBits::none;
    fresh_pointer_ = bits != MemoryBits::acquire_all;
    it_.pointer_doubt.reset();
    if (bits == MemoryBits::acquire_all) it_.pointer_doubt = OpenPoint::pointer_after_acquire;
    if (bits == MemoryBits::acquire_one && at_no_register()) {
      no_register(it_.chip.state.pointer, "a load from MTP named", "nothing was loaded");
    }
  }

  void use_pointer() {
    if (!it_.pointer_doubt) return;
    it_.depend_on(*it_.pointer_doubt, [&] {
      return it_.pointer_doubt == OpenPoint::pointer_after_acquire
                 ? "data moved after a load of every word, and no pointer was set"
                 : "data was read after a refused operand, and no pointer was set";
    });
  }

  // A read that merely runs on, or polls, has not asked for the address.
  void read() {
    if (!std::exchange(fresh_pointer_, false) || !at_no_register()) return;
    no_register(it_.chip.state.pointer, "a read began at", "what the chip sent means nothing");
  }

  void write(const Note& note) {
    fresh_pointer_ = false;
    if (note.words == 0) {
      if (!forbidden(note.address)) stray_ = stray_.value_or(note.address);
      return;
    }
    stray_.reset();
    if (it_.pointer_doubt) it_.doubt(*it_.pointer_doubt, it_.map.all);
    check_order(note);
    if (note.words == vcom()) set_vcom(detail::code_in(note.value), "written as");
    if ((note.words & it_.map.window) != 0) blame(note.words);
  }

  bool forbidden(std::uint8_t address) {
    if (!double_buffered_ || !detail::max9672::forbidden(address)) return false;
    it_.raise(Rule::forbidden_register, [&] {
      return Wording{
          fmt::format("data was written to the forbidden address {}", format_byte(address)),
          "the twin acknowledged and dropped it; what a real chip does is not stated"};
    });
    return true;
  }

  void no_register(std::uint8_t address, std::string_view what, std::string_view effect) {
    it_.raise(Rule::no_such_register, [&] {
      return Wording{fmt::format("{} address {}, where a {} has no register", what,
                                 format_byte(address), it_.part.name),
                     std::string(effect),
                     fmt::format("see the addresses with 'gammatwin chips {}'", it_.part.name)};
    });
  }

  void half_word(const Note& note) {
    fresh_pointer_ = false;
    forbidden(note.address);
    it_.raise(Rule::half_word, [&] {
      const auto word = it_.map.word_at(note.address);
      const bool high = note.kind == Note::Kind::lone_high_byte;
      return Wording{
          fmt::format("the {} byte of {} came without its {} byte", high ? "high" : "low",
                      word               ? it_.names(detail::only(*word))
                      : double_buffered_ ? "address " + format_byte(note.address)
                                         : "the command",
                      high ? "low" : "high"),
          fmt::format("the chip acknowledged {} and dropped it",
                      format_byte(static_cast<std::uint8_t>(note.value)))};
    });
  }

  void check_order(const Note& note) {
    const unsigned unused = double_buffered_ ? 0x3C00 : 0xFC00;
    const auto swapped = static_cast<std::uint16_t>(note.value << 8 | note.value >> 8);
    if ((note.value & unused) == 0 || (swapped & unused) != 0) return;
    // A host may hand back the undefined bits that it has read.
    const bool reads_ones = it_.config.undefined == Undefined::ones || it_.setting.recording;
    if (reads_ones && (note.value & unused) == unused) return;
    it_.raise(Rule::swapped_bytes, [&] {
      return Wording{
          fmt::format("{} was sent as {:#06x}, which looks like {:#06x} low byte first",
                      it_.names(note.words), note.value, swapped),
          fmt::format("the chip took code {} and not {}", it_.spell(detail::code_in(note.value)),
                      it_.spell(detail::code_in(swapped)))};
    });
  }

  void set_vcom(Code asked, std::string_view how) {
    if (detail::window_of(it_.chip).inverted()) {
      it_.doubt(OpenPoint::inverted_window, vcom());
      it_.depend_on(OpenPoint::inverted_window, [&] {
        return fmt::format("VCOM was {} {} while the window ran from {}", how, it_.spell(asked),
                           window_text());
      });
    }
    const Code taken = it_.chip.state.registers[it_.map.vcom];
    if (taken == asked) return;
    it_.raise(Rule::vcom_clamped, [&] {
      return Wording{fmt::format("VCOM was {} {}, outside the window{}", how, it_.spell(asked),
                                 window_known() ? " of " + window_text() : ""),
                     fmt::format("the chip took {} ({}) without a refusal", it_.spell(taken),
                                 it_.volts(taken))};
    });
  }

  // Remembers what could last have put VCOM outside the window.
  void blame(WordSet changed) {
    if ((changed & it_.map.window) != 0) cause_ = OpenPoint::window_change;
    if ((changed & vcom()) != 0) cause_ = OpenPoint::clamp_on_load;
  }

  void check_window() {
    const Code code = it_.chip.state.registers[it_.map.vcom];
    if (detail::window_of(it_.chip).holds(code) || (it_.unknown.registers & vcom()) != 0) return;
    it_.doubt(cause_, vcom());
    it_.depend_on(cause_, [&] {
      return fmt::format(
          "VCOM is {} after {}, outside {}", it_.spell(code),
          cause_ == OpenPoint::window_change ? "a change of the window" : "a load from MTP",
          window_known() ? window_text() : "the window");
    });
  }

  Subject& it_;
  bool double_buffered_;
  bool fresh_pointer_ = false;         ///< the host has set it, and no data has moved since
  std::optional<std::uint8_t> stray_;  ///< where the message left the last register behind
  OpenPoint cause_ = OpenPoint::clamp_on_load;
};

}  // namespace

std::unique_ptr<Watch> watch_words(Subject& subject) {
  return std::make_unique<WordWatch>(subject);
}

}  // namespace gammatwin::rules
