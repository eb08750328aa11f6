#include "cpp/rules/narrator.hpp"

#include <fmt/format.h>

#include "cpp/model/max9665.hpp"
#include "cpp/model/registers.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class Narrator final : public Watch {
 public:
  Narrator(Subject& subject, Narration& narration) : it_(subject), narration_(narration) {}

  void on_note(const Note& note) override {
    if (narration_.wanted && it_.exchange.open) describe(note);
  }

  void on_byte() override {
    if (!narration_.wanted || !it_.exchange.just_refused()) return;
    const Refusal refusal = it_.exchange.refusal;
    say(refusal == Refusal::unexplained ? "refused"
                                        : fmt::format("refused: {}", reason_for(refusal)));
  }

  void on_message_end() override { flush(); }

 private:
  void describe(const Note& note) {
    using enum Note::Kind;
    switch (note.kind) {
      case word_written:
        if (note.words != 0) add_word(note.words);
        break;
      case low_byte_read:
        if (note.words != 0 && !Unknown::has(it_.unknown.registers, detail::first_of(note.words))) {
          add_word(note.words);
        }
        break;
      case latched:
        latched_ = true;
        break;
      case burn_started:
      case burn_unsupplied:
        return tell_burn(note);
      case loaded:
        if (it_.chip.aside.loaded_from_mtp) say("load " + scope(note.words) + " from MTP");
        break;
      case lone_high_byte:
      case lone_low_byte:
        return say("half a word, dropped");
      case command:
        if (note.value >> 8 == detail::max9665::nop) say("NOP");
        break;
      default:
        break;
    }
  }

  std::string scope(WordSet words) const { return words == it_.map.all ? "all" : it_.names(words); }

  void tell_burn(const Note& note) {
    const char* const outcome = note.kind == Note::Kind::burn_started ? "" : " (AVDD too low)";
    if (it_.part.family == Family::max9660) {
      const Code code{note.value};
      say(fmt::format("burn {}, {}{}", it_.spell(code), it_.volts(code), outcome));
    } else if (note.words == words_ && it_.part.family == Family::max9672) {
      flush(fmt::format(", burn{}", outcome));
    } else {
      say("burn " + scope(note.words) + outcome);
    }
  }

  // The words of a burst are told as one phrase.
  void add_word(WordSet word) {
    if (word <= words_ || latched_) flush();
    words_ |= word;
    codes_ += ' ' + it_.spell(it_.chip.state.registers[detail::first_of(word)]);
  }

  void flush(std::string tail = {}) {
    const bool read = it_.exchange.read;
    if (words_ != 0) {
      if (tail.empty() && !read && it_.part.family == Family::max9672) {
        tail = latched_ ? ", latch" : ", not latched";
      }
      if (std::has_single_bit(words_) && (words_ & it_.map.outputs()) != 0) {
        codes_ += ", " + it_.volts(it_.chip.state.registers[detail::first_of(words_)]);
      }
      append(fmt::format("{}{} ={}{}", read ? "read " : "", it_.names(words_), codes_, tail));
    } else if (latched_) {
      append("latch");
    }
    words_ = 0;
    latched_ = false;
    codes_.clear();
  }

  void say(const std::string& phrase) {
    flush();
    append(phrase);
  }

  void append(const std::string& phrase) {
    constexpr std::size_t longest = 400;
    std::string& text = narration_.text;
    if (text.size() > longest) {
      if (!text.ends_with("...")) text += "; ...";
      return;
    }
    text += text.empty() ? phrase : "; " + phrase;
  }

  Subject& it_;
  Narration& narration_;
  WordSet words_ = 0;
  std::string codes_;
  bool latched_ = false;
};

}  // namespace

std::unique_ptr<Watch> narrate(Subject& subject, Narration& narration) {
  return std::make_unique<Narrator>(subject, narration);
}

}  // namespace gammatwin::rules
