// `lost-write`. A refused write is kept as what it would have done, so that a repeat is recognised
// however the host divides it into messages.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/model/registers.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/scenario/printer.hpp"

namespace gammatwin::rules {
namespace {

/// What a write does to a chip.
struct Deeds final : detail::Witness {
  void on_note(const Note& note) override {
    using enum Note::Kind;
    if (note.kind == word_written && note.words != 0) {
      writes |= note.words;
      codes[detail::first_of(note.words)] = detail::code_in(note.value);
    } else if (note.kind == burn_started || note.kind == burn_unsupplied) {
      burns |= note.words;
      one_time_code = note.value;
    } else if (note.kind == loaded) {
      loads |= note.words;
    } else if (note.kind == latched) {
      latches = true;
    }
  }

  /// Strikes out what the chip has now done after all.
  void settle(const Note& note) {
    using enum Note::Kind;
    if (note.kind == word_written && (note.words & writes) != 0) {
      if (codes[detail::first_of(note.words)] == detail::code_in(note.value)) writes &= ~note.words;
    } else if (note.kind == burn_started || note.kind == burn_unsupplied) {
      if (one_time_code == note.value) burns &= ~note.words;
    } else if (note.kind == loaded) {
      loads &= ~note.words;
    } else if (note.kind == latched) {
      latches = false;
    }
  }

  bool none() const { return (writes | burns | loads) == 0 && !latches; }
  bool operator==(const Deeds& other) const {
    return writes == other.writes && burns == other.burns && loads == other.loads &&
           latches == other.latches && one_time_code == other.one_time_code && codes == other.codes;
  }

  WordSet writes = 0;
  WordSet burns = 0;
  WordSet loads = 0;
  bool latches = false;
  std::uint16_t one_time_code = 0;
  std::array<Code, max_words> codes{};
};

class LostWriteWatch final : public Watch {
 public:
  explicit LostWriteWatch(Subject& subject) : it_(subject) {}

  void on_note(const Note& note) override {
    if (note.kind == Note::Kind::word_written || note.kind == Note::Kind::command) cut_.reset();
    if (losses_.empty()) return;
    for (Loss& loss : losses_) loss.deeds.settle(note);
    std::erase_if(losses_, [](const Loss& loss) { return loss.deeds.none(); });
  }

  void on_byte() override {
    const Exchange& message = it_.exchange;
    if (message.bytes == 0 && message.acknowledged) knock_.reset();
    if (!message.just_refused() || !counts(message.refusal)) return;
    const std::span<const Request> requests = intended();
    if (requests.empty()) {
      blind_ = !message.read;
      return;
    }
    Deeds deeds;
    for (const Request& request : requests) {
      if (request.read || request.address != bus_address(it_.config)) continue;
      rehearse(request.bytes, &request == requests.data() ? message.refused_at : 0, deeds);
    }
    keep(deeds, requests);
  }

  // Without the host's intent, there are only the bytes that it has sent.
  void on_message_end() override {
    if (!std::exchange(blind_, false)) return;
    const std::vector<Message>& messages = it_.setting.log.current().messages;
    Deeds deeds;
    if (!messages.empty()) rehearse(messages.back().bytes, it_.exchange.refused_at, deeds);
    if (!deeds.none()) return keep(deeds, {});
    std::optional<Loss>& slot = it_.exchange.refused_at > 1 ? cut_ : knock_;
    if (!slot) slot = Loss{{}, it_.exchange.refusal, it_.setting.ledger.mark(it_.now), {}};
  }

  void finish() override {
    for (const Loss& loss : losses_) report(loss, "", "it never received " + missed(loss.deeds));
    if (cut_) report(*cut_, "", "the rest of the message never arrived");
    if (knock_ && (it_.answered || !it_.setting.recording)) {
      report(*knock_, " or a poll", "it never answered again, so whatever was to follow is lost");
    }
  }

 private:
  struct Loss {
    Deeds deeds;
    Refusal refusal;
    std::shared_ptr<const Site> site;
    std::string meant;
  };

  // The other refusals have rules of their own. So have those that follow from an accidental burn.
  bool counts(Refusal refusal) const {
    if (refusal == Refusal::burning) return !it_.stray_burn;
    return refusal != Refusal::no_slot && refusal != Refusal::bad_operand;
  }

  /// The refused request and those after it, if the host has said what it means to send.
  std::span<const Request> intended() const {
    if (!it_.setting.intent) return {};
    const std::span<const Request> all = it_.setting.intent();
    const std::size_t index = it_.setting.log.current().messages.size() - 1;
    if (index >= all.size() || all[index].address != bus_address(it_.config)) return {};
    return all.subspan(index);
  }

  /// Sends a message to a chip that is never busy, and notes what its bytes do from the
  /// `first`-th on.
  void rehearse(const std::vector<std::uint8_t>& bytes, std::size_t first, Deeds& deeds) const {
    if (bytes.empty()) return;
    Model model(it_.config);
    model.set_environment({}, {.avdd = {}});
    detail::Chip& chip = detail::inside(model);
    model.start({});
    model.byte({}, static_cast<std::uint8_t>(bus_address(it_.config) << 1));
    model.ack_clock({}, true);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      if (i + 1 >= first) chip.aside.witness = &deeds;
      model.byte({}, bytes[i]);
      model.ack_clock({}, true);
    }
  }

  void keep(const Deeds& deeds, std::span<const Request> meant) {
    constexpr std::size_t most_kept = 64;
    constexpr std::size_t longest_quote = 120;
    if (deeds.none() || losses_.size() == most_kept) return;
    if (std::ranges::find(losses_, deeds, &Loss::deeds) != losses_.end()) return;
    std::string quote = format_requests(meant);
    if (quote.size() > longest_quote)
      quote.replace(quote.rfind(' ', longest_quote), quote.size(), " ...");
    losses_.push_back({deeds, it_.exchange.refusal, it_.setting.ledger.mark(it_.now), quote});
  }

  std::string missed(const Deeds& deeds) const {
    if (std::has_single_bit(deeds.writes)) {
      return it_.names(deeds.writes) + " = " +
             it_.spell(deeds.codes[detail::first_of(deeds.writes)]);
    }
    if (deeds.writes != 0) return "the codes for " + it_.names(deeds.writes);
    if (deeds.burns != 0) return "the burn of " + it_.names(deeds.burns);
    return deeds.loads != 0 ? "the load of " + it_.names(deeds.loads) : "the latch";
  }

  void report(const Loss& loss, std::string_view doubt, const std::string& outcome) {
    it_.setting.ledger.raise({Rule::lost_write, &it_.config}, loss.site, [&] {
      return Wording{
          fmt::format("a write{} was refused and never repeated{}{}", doubt,
                      loss.meant.empty() ? "" : ": ", loss.meant),
          fmt::format("the chip refused it ({}), and {}", reason_for(loss.refusal), outcome),
          loss.refusal == Refusal::burning
              ? ""
              : "check every write's result, and repeat one that was refused"};
    });
  }

  Subject& it_;
  std::vector<Loss> losses_;
  std::optional<Loss> knock_;  ///< refused before any data: any answer settles it
  std::optional<Loss> cut_;    ///< refused within a word: any later word settles it
  bool blind_ = false;         ///< this message was refused, and its intent is unknown
};

}  // namespace

std::unique_ptr<Watch> watch_lost_writes(Subject& subject) {
  return std::make_unique<LostWriteWatch>(subject);
}

}  // namespace gammatwin::rules
