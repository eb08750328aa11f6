// The MAX9672-4's three banks, and the W bits that copy between them.

#include <fmt/format.h>

#include "cpp/model/max9672.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class Max9672Watch final : public Watch {
 public:
  explicit Max9672Watch(Subject& subject) : it_(subject) {}

  void on_note(const Note& note) override {
    using enum Note::Kind;
    if (note.kind == word_written) {
      held_ |= note.words & it_.map.outputs();
      if (note.words == 0) check_reserved(note);
    } else if (note.kind == latched) {
      release(it_.map.all);
    } else if (note.kind == loaded) {
      release(note.words);
    } else if (note.kind == reset) {
      check_latched("DVDD fell");
    } else if (note.kind == burn_started) {
      check_scope(note.words);
    } else if (note.kind == low_byte_read && (unlatched(note.words) & ~it_.unknown.dacs) != 0) {
      it_.depend_on(OpenPoint::read_bank,
                    [&] { return it_.names(note.words) + " was read before it was latched"; });
    }
  }

  void on_message_end() override {
    if (held_ != 0 && !site_) site_ = it_.setting.ledger.mark(it_.now);
  }

  void finish() override { check_latched("the run ended"); }

 private:
  void release(WordSet words) {
    held_ &= ~words;
    if (held_ == 0) site_.reset();
  }

  /// Those of `words` that were written and differ from their DACs, or may do.
  WordSet unlatched(WordSet words) const {
    WordSet found = words & held_;
    detail::for_each_word(found & ~it_.unknown.dacs, [&](std::size_t word) {
      if (it_.chip.state.registers[word] == it_.chip.state.dacs[word]) found &= ~detail::only(word);
    });
    return found;
  }

  void check_latched(std::string_view until) {
    const WordSet words = unlatched(it_.map.all);
    if (words != 0 && site_) {
      it_.setting.ledger.raise({Rule::never_latched, &it_.config}, site_, [&] {
        return Wording{
            fmt::format("the write to {} was not latched before {}", it_.names(words), until),
            "it changed the I²C bank alone, and no output"};
      });
    }
    release(it_.map.all);
  }

  void check_reserved(const Note& note) {
    if (!detail::max9672::moves_outputs(detail::max9672::write_bits(note.value))) return;
    it_.doubt(OpenPoint::reserved_register, it_.chip.message.written | held_);
    it_.depend_on(OpenPoint::reserved_register, [&] {
      return fmt::format("W bits {:02b} arrived at {}, which has no register", note.value >> 14,
                         format_byte(note.address));
    });
  }

  void check_scope(WordSet burned) {
    const ChipState& state = it_.chip.state;
    WordSet left_out = 0;
    detail::for_each_word(it_.map.all & ~(burned | it_.unknown.registers | it_.unknown.mtp),
                          [&](std::size_t word) {
                            if (state.registers[word] != state.mtp[word].code)
                              left_out |= detail::only(word);
                          });
    if (left_out == 0) return;
    it_.depend_on(OpenPoint::burn_scope, [&] {
      return fmt::format("a burn of {} left out the changed {}", it_.names(burned),
                         it_.names(left_out));
    });
  }

  Subject& it_;
  WordSet held_ = 0;                  ///< written since their DACs were last set
  std::shared_ptr<const Site> site_;  ///< of the first such write
};

}  // namespace

std::unique_ptr<Watch> watch_max9672(Subject& subject) {
  return std::make_unique<Max9672Watch>(subject);
}

}  // namespace gammatwin::rules
