#include "cpp/rules/recording.hpp"

#include <fmt/format.h>

#include <utility>

#include "cpp/model/max9665.hpp"
#include "cpp/model/max9672.hpp"
#include "cpp/model/registers.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin::rules {
namespace {

void copy_bits(WordSet& into, WordSet from, WordSet which) {
  into = (into & ~which) | (from & which);
}

class RecordingWatch final : public Watch {
 public:
  RecordingWatch(Subject& subject, bool contents_given, KnownState& start, AnswerCounts& counts)
      : it_(subject),
        state_(subject.chip.state),
        start_(start),
        counts_(counts),
        one_byte_(subject.part.family == Family::max9660),
        double_buffered_(subject.part.family == Family::max9672),
        pointer_known_(contents_given || one_byte_) {
    same_as_dac_ = double_buffered_ && !contents_given ? 0 : it_.map.outputs();
    same_as_mtp_ = contents_given ? it_.map.all : 0;
    if (contents_given) return;
    const detail::RegisterMap& map = it_.map;
    start_.unknown = it_.unknown = {map.all, map.outputs(), map.all, map.all};
    untouched_ = map.all;
    if (one_byte_) return;
    // An unknown limit must clamp nothing.
    state_.mtp[map.vcom_min].code = state_.registers[map.vcom_min] = {};
    state_.mtp[map.vcom_max].code = state_.registers[map.vcom_max] = it_.part.full_scale;
  }

  void on_note(const Note& note) override {
    using enum Note::Kind;
    switch (note.kind) {
      case pointer_byte:
        pointer_known_ |= !double_buffered_ || detail::max9672::memory_bits(note.value) !=
                                                   detail::max9672::MemoryBits::acquire_all;
        return;
      case word_written:
        return written(note.words);
      case latched:
        copy_bits(it_.unknown.dacs, it_.unknown.registers, it_.map.outputs());
        same_as_dac_ = it_.map.outputs();
        return;
      case loaded:
        return fetched(note.words);
      case burn_started:
        burn_began_ = it_.now;
        if (double_buffered_) maybe_burned_ = (maybe_burned_ | ~same_as_mtp_) & ~note.words;
        // The DAC may have changed with the burn, so a later read says nothing of the start.
        if (one_byte_) untouched_ = same_as_mtp_ = 0;
        return;
      case word_stored:
        copy_bits(it_.unknown.mtp, one_byte_ ? 0 : it_.unknown.registers, note.words);
        if (!one_byte_) same_as_mtp_ |= note.words;
        stored_ |= note.words;
        return;
      case high_byte_read:
      case low_byte_read:
        return read(note);
      default:
        return;
    }
  }

  void on_byte() override {
    Exchange& message = it_.exchange;
    if (first_seen_ == never) first_seen_ = it_.now;
    const bool after_refusal = message.refusal != Refusal::none && !message.just_refused();
    if (message.bytes == 0) message_differed_ = false;
    if ((message.read && message.bytes != 0) || after_refusal || message_differed_) return;
    if (!message.surprising) {
      ++counts_.compared;
    } else if (message.acknowledged) {
      explain_ack();
    } else {
      explain_refusal();
    }
    message_differed_ = message.surprising;
    previous_ = message.value;
  }

 private:
  void written(WordSet word) {
    if (word == 0) return;
    if (!pointer_known_) return forget(it_.map.all);
    it_.unknown.registers &= ~word;
    if (!double_buffered_) it_.unknown.dacs &= ~word;
    copy_bits(same_as_dac_, double_buffered_ ? 0 : it_.map.outputs(), word);
    same_as_mtp_ &= ~word;
    replaced(word);
    if (word != detail::only(it_.map.vcom)) return;
    maybe_clamped_ = (it_.unknown.registers & it_.map.window) != 0;
  }

  void fetched(WordSet words) {
    copy_bits(it_.unknown.registers, it_.unknown.mtp, words);
    copy_bits(it_.unknown.dacs, it_.unknown.mtp, words & it_.map.outputs());
    same_as_dac_ |= words & it_.map.outputs();
    same_as_mtp_ |= words;
    replaced(words);
    it_.doubt(OpenPoint::burn_scope, words & maybe_burned_);
  }

  void replaced(WordSet words) {
    untouched_ &= ~words;
    high_seen_ &= ~words;
    low_seen_ &= ~words;
    detail::for_each_word(words, [&](std::size_t word) { it_.doubts[word].reset(); });
  }

  void forget(WordSet words) {
    it_.unknown.registers |= words;
    it_.unknown.dacs |= words & it_.map.outputs();
    same_as_mtp_ &= ~words;
    replaced(words);
  }

  void read(const Note& note) {
    const std::uint8_t got = it_.exchange.value;
    const bool high = note.kind == Note::Kind::high_byte_read;
    const bool past_end = !one_byte_ && detail::past_end(it_.chip);
    const unsigned defined = past_end ? 0xFF : one_byte_ ? 0xFE : high ? 0x03 : 0xFF;
    const bool agrees = ((got ^ note.value) & defined) == 0;
    if (!pointer_known_ || (note.words == 0 && !past_end)) {
      ++counts_.unjudged;
    } else if ((note.words & it_.unknown.registers & ~(high ? high_seen_ : low_seen_)) != 0) {
      ++counts_.unjudged;
      if (!it_.pointer_doubt) learn(note.words, high);
    } else if (agrees) {
      ++counts_.compared;
    } else {
      explain_byte(note, high);
    }
  }

  /// `code` with the byte that has just been read put into it.
  Code with_byte(Code code, bool high) const {
    const unsigned got = it_.exchange.value;
    return {static_cast<std::uint16_t>(one_byte_ ? got >> 1
                                       : high    ? (got & 3) << 8 | (code.value & 0xFF)
                                                 : (code.value & 0x300) | got)};
  }

  // Also into every place that is known to hold the same code.
  void learn(WordSet bit, bool high) {
    const std::size_t word = detail::first_of(bit);
    const Code code = with_byte(state_.registers[word], high);
    (high ? high_seen_ : low_seen_) |= bit;
    const WordSet whole = one_byte_ ? bit : bit & high_seen_ & low_seen_;
    const auto note = [&](WordSet where, Code& place, WordSet& unknown) {
      if ((where & bit) == 0) return;
      detail::update(it_.chip, place, code);
      unknown &= ~whole;
    };
    note(bit, state_.registers[word], it_.unknown.registers);
    note(same_as_dac_, state_.dacs[word], it_.unknown.dacs);
    note(same_as_mtp_, state_.mtp[word].code, it_.unknown.mtp);
    note(untouched_, start_.state.registers[word], start_.unknown.registers);
    note(double_buffered_ ? 0 : untouched_ & same_as_dac_, start_.state.dacs[word],
         start_.unknown.dacs);
    note(same_as_mtp_ & ~stored_, start_.state.mtp[word].code, start_.unknown.mtp);
  }

  void explain_byte(const Note& note, bool high) {
    const std::string what = fmt::format(
        "{} read as {} where the twin gives {}",
        note.words == 0 ? "the space past the last register"
        : one_byte_
            ? "the DAC"
            : fmt::format("the {} byte of {}", high ? "high" : "low", it_.names(note.words)),
        format_byte(it_.exchange.value), format_byte(static_cast<std::uint8_t>(note.value)));
    if (it_.pointer_doubt) {
      pointer_known_ = false;
      return differ(it_.pointer_doubt, what);
    }
    if (note.words == 0) return differ(std::nullopt, what);

    const std::size_t word = detail::first_of(note.words);
    const bool unlatched = (note.words & it_.map.outputs() & ~same_as_dac_ & ~untouched_) != 0;
    const bool dac_known = (note.words & it_.unknown.dacs) == 0;
    if (unlatched && dac_known && with_byte(state_.dacs[word], high) == state_.dacs[word]) {
      return differ(OpenPoint::read_bank, what);
    }
    if (word == it_.map.vcom && maybe_clamped_ && !it_.doubts[word]) {
      ++counts_.unjudged;
      it_.raise(Rule::vcom_clamped, [&] {
        return Wording{what,
                       "the recording has not shown the window, which seems to have "
                       "limited the value that was written"};
      });
      maybe_clamped_ = high;
    } else if (one_byte_ && it_.exchange.bytes > 1) {
      return differ(OpenPoint::extra_bytes, what);
    } else if (unlatched && !dac_known) {
      return differ(OpenPoint::read_bank, what);
    } else {
      differ(it_.doubts[word], what);
    }
    untouched_ &= ~note.words;
    stored_ |= note.words;
    learn(note.words, high);
  }

  void explain_ack() {
    const std::string what = fmt::format("the chip acknowledged {}, which the twin refuses",
                                         format_byte(it_.exchange.value));
    differ(one_byte_ ? std::optional{OpenPoint::slot_count} : std::nullopt, what);
    if (!one_byte_) forget(it_.map.all);
  }

  void explain_refusal() {
    Exchange& message = it_.exchange;
    const Duration longest_burn = chip_times(it_.part.family, Corner::max).full_burn;
    const bool burn_asked = one_byte_ && message.bytes == 1 && (message.value & 1) == 0;
    // The recording may begin before the chip is up, or during a burn.
    const bool early = burn_began_ == long_ago && it_.now - first_seen_ <= longest_burn;
    if ((message.bytes == 0 && !it_.answered) || (burn_asked && it_.unknown.burns != 0)) {
      ++counts_.unjudged;
      if (burn_asked && !early) message.refusal = Refusal::no_slot;
      return;
    }
    std::optional<OpenPoint> point;
    if (message.bytes != 0) {
      point = point_of_refused_data(burn_asked);
    } else if (double_buffered_ && it_.now - burn_began_ <= longest_burn) {
      point = OpenPoint::burn_time;
      message.refusal = Refusal::burning;
    }
    if (point == OpenPoint::slot_count) message.refusal = Refusal::no_slot;
    differ(point, message.bytes != 0 ? fmt::format("the chip refused {}, which the twin takes",
                                                   format_byte(message.value))
                  : burn_began_ == long_ago
                      ? "the chip refused its address with no burn under way"
                      : fmt::format("the chip refused its address {} after the last burn began",
                                    format_time(it_.now - burn_began_)));
  }

  std::optional<OpenPoint> point_of_refused_data(bool burn_asked) const {
    using namespace detail::max9665;
    const Exchange& message = it_.exchange;
    if (one_byte_) {
      if (burn_asked) return OpenPoint::slot_count;
      if (message.bytes > 1) return OpenPoint::extra_bytes;
      const bool maybe_full = it_.unknown.burns != 0 || state_.mtp[0].burns >= it_.part.rated_burns;
      if (state_.phase == Phase::burning || maybe_full) return OpenPoint::dac_while_motp_refused;
    } else if (message.bytes > 1 && double_buffered_) {
      if (detail::selected(it_.chip) == 0) return OpenPoint::reserved_register;
    } else if (message.bytes > 1) {
      if (detail::past_end(it_.chip)) return OpenPoint::write_past_end;
      const bool at_operand = state_.pointer == operand_address && message.bytes > 2;
      if (state_.pointer == operation_address ? message.value > mov
                                              : at_operand && previous_ > mov) {
        return OpenPoint::unknown_operation;
      }
      if (at_operand && previous_ == mov && Move{message.value}.to_self()) {
        return OpenPoint::mov_to_self;
      }
    }
    return std::nullopt;
  }

  void differ(std::optional<OpenPoint> point, const std::string& what) {
    ++counts_.compared;
    ++counts_.differed;
    if (point) {
      const auto describe = [&] {
        Wording wording = Subject::about(*point, what);
        wording.remedy.clear();
        return wording;
      };
      return it_.raise(Rule::evidence, describe, static_cast<int>(*point));
    }
    it_.raise(Rule::unexpected_answer, [&] {
      return Wording{what, "no open point explains it; the check goes on from the chip's answer"};
    });
  }

  Subject& it_;
  ChipState& state_;
  KnownState& start_;
  AnswerCounts& counts_;
  bool one_byte_;
  bool double_buffered_;
  bool pointer_known_;
  bool maybe_clamped_ = false;  ///< VCOM was written while a limit was unknown
  bool message_differed_ = false;
  std::uint8_t previous_ = 0;
  Time first_seen_ = never;
  Time burn_began_ = long_ago;
  // Sets of registers.
  WordSet untouched_ = 0;  ///< as they were at the start
  WordSet stored_ = 0;     ///< their MTP is no longer as at the start
  WordSet same_as_dac_ = 0;
  WordSet same_as_mtp_ = 0;
  WordSet maybe_burned_ = 0;  ///< left out of a burn
  WordSet high_seen_ = 0;
  WordSet low_seen_ = 0;
};

}  // namespace

std::string AnswerCounts::text() const {
  return fmt::format(
      "{} compared with the model, and {} differed; {} could not be, being unknown "
      "or undefined",
      count_of(compared, "answer"), differed, unjudged);
}

std::unique_ptr<Watch> watch_recording(Subject& subject, bool contents_given, KnownState& start,
                                       AnswerCounts& counts) {
  return std::make_unique<RecordingWatch>(subject, contents_given, start, counts);
}

}  // namespace gammatwin::rules
