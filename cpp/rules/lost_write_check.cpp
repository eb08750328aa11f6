// `lost-write`. A refused write is kept as what it would have done, so that a repeat is recognised
// however the host divides it into messages.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/rules/checked_chip.hpp"
#include "cpp/scenario/printer.hpp"

namespace gammatwin::rules {
namespace {

/// What a write does to a chip.
struct WriteEffects final : ChipListener {
  explicit WriteEffects(const CheckedChip& chip) : family(&chip.family) {}

  void on_event(const ChipEvent& event) override {
    using enum ChipEvent::Kind;
    if (event.kind == word_written && event.words != 0) {
      writes |= event.words;
      codes[first_of(event.words)] = family->code_in(event.value);
    } else if (event.kind == burn_started || event.kind == burn_unsupplied) {
      burns |= event.words;
      one_time_code = event.value;
    } else if (event.kind == loaded) {
      loads |= event.words;
    } else if (event.kind == latched) {
      latches = true;
    }
  }

  /// Removes what the chip has now done after all.
  void remove_done(const ChipEvent& event) {
    using enum ChipEvent::Kind;
    if (event.kind == word_written && (event.words & writes) != 0) {
      if (codes[first_of(event.words)] == family->code_in(event.value)) writes &= ~event.words;
    } else if (event.kind == burn_started || event.kind == burn_unsupplied) {
      if (one_time_code == event.value) burns &= ~event.words;
    } else if (event.kind == loaded) {
      loads &= ~event.words;
    } else if (event.kind == latched) {
      latches = false;
    }
  }

  bool empty() const { return (writes | burns | loads) == 0 && !latches; }
  bool operator==(const WriteEffects& other) const {
    return writes == other.writes && burns == other.burns && loads == other.loads &&
           latches == other.latches && one_time_code == other.one_time_code && codes == other.codes;
  }

  const FamilyInfo* family;
  WordSet writes = 0;
  WordSet burns = 0;
  WordSet loads = 0;
  bool latches = false;
  std::uint16_t one_time_code = 0;
  std::array<Code, max_words> codes{};
};

class LostWriteCheck final : public Check {
 public:
  explicit LostWriteCheck(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override {
    if (event.kind == ChipEvent::Kind::word_written || event.kind == ChipEvent::Kind::command) {
      refused_in_word_.reset();
    }
    if (lost_writes_.empty()) return;
    for (LostWrite& lost : lost_writes_) lost.effects.remove_done(event);
    std::erase_if(lost_writes_, [](const LostWrite& lost) { return lost.effects.empty(); });
  }

  void on_byte() override {
    const MessageProgress& message = chip_.message;
    if (message.bytes == 0 && message.acknowledged) refused_before_data_.reset();
    if (!message.just_refused() || !loses_write(message.refusal)) return;
    const std::span<const Request> requests = intended();
    if (requests.empty()) {
      intent_unknown_ = !message.read;
      return;
    }
    WriteEffects effects(chip_);
    for (const Request& request : requests) {
      if (request.read || request.address != bus_address(chip_.config)) continue;
      simulate(request.bytes, &request == requests.data() ? message.refused_at : 0, effects);
    }
    keep(effects, requests);
  }

  // Without the host's intent, there are only the bytes that it has sent.
  void on_message_end() override {
    if (!std::exchange(intent_unknown_, false)) return;
    const std::vector<Message>& messages = chip_.context.log.current().messages;
    WriteEffects effects(chip_);
    if (!messages.empty()) simulate(messages.back().bytes, chip_.message.refused_at, effects);
    if (!effects.empty()) return keep(effects, {});
    std::optional<LostWrite>& slot =
        chip_.message.refused_at > 1 ? refused_in_word_ : refused_before_data_;
    if (!slot) slot = LostWrite{effects, chip_.message.refusal, chip_.here(), {}};
  }

  void finish() override {
    for (const LostWrite& lost : lost_writes_) {
      report(lost, "", "it never received " + missed(lost.effects));
    }
    if (refused_in_word_) report(*refused_in_word_, "", "the rest of the message never arrived");
    if (refused_before_data_ && (chip_.answered || !chip_.context.recording)) {
      report(*refused_before_data_, " or a poll",
             "it never answered again, so whatever was to follow is lost");
    }
  }

 private:
  struct LostWrite {
    WriteEffects effects;
    Refusal refusal;
    std::shared_ptr<const Location> location;
    std::string intent;
  };

  // The other refusals have rules of their own. So have those that follow from an accidental burn.
  bool loses_write(Refusal refusal) const {
    if (refusal == Refusal::burning) return !chip_.accidental_burn;
    return refusal != Refusal::no_slot && refusal != Refusal::bad_operand;
  }

  /// The refused request and those after it, if the host has said what it means to send.
  std::span<const Request> intended() const {
    if (!chip_.context.intent) return {};
    const std::span<const Request> all = chip_.context.intent();
    const std::size_t index = chip_.context.log.current().messages.size() - 1;
    if (index >= all.size() || all[index].address != bus_address(chip_.config)) return {};
    return all.subspan(index);
  }

  /// Sends a message to a chip that is never busy, and notes what its bytes do from the
  /// `first`-th on.
  void simulate(const std::vector<std::uint8_t>& bytes, std::size_t first,
                WriteEffects& effects) const {
    if (bytes.empty()) return;
    Model model(chip_.config);
    model.set_environment({}, {.avdd = {}});  // so that no burn starts
    model.start({});
    model.byte({}, static_cast<std::uint8_t>(bus_address(chip_.config) << 1));
    model.ack_clock({}, true);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      if (i + 1 >= first) Backdoor(model).set_listener(&effects);
      model.byte({}, bytes[i]);
      model.ack_clock({}, true);
    }
  }

  void keep(const WriteEffects& effects, std::span<const Request> intent) {
    constexpr std::size_t most_kept = 64;
    constexpr std::size_t longest_quote = 120;
    if (effects.empty() || lost_writes_.size() == most_kept) return;
    if (std::ranges::find(lost_writes_, effects, &LostWrite::effects) != lost_writes_.end()) return;
    std::string quote = format_requests(intent);
    if (quote.size() > longest_quote) {
      quote.replace(quote.rfind(' ', longest_quote), quote.size(), " ...");
    }
    lost_writes_.push_back({effects, chip_.message.refusal, chip_.here(), quote});
  }

  std::string missed(const WriteEffects& effects) const {
    if (std::has_single_bit(effects.writes)) {
      return chip_.names(effects.writes) + " = " +
             chip_.code_text(effects.codes[first_of(effects.writes)]);
    }
    if (effects.writes != 0) return "the codes for " + chip_.names(effects.writes);
    if (effects.burns != 0) return "the burn of " + chip_.names(effects.burns);
    return effects.loads != 0 ? "the load of " + chip_.names(effects.loads) : "the latch";
  }

  void report(const LostWrite& lost, std::string_view alternative, const std::string& outcome) {
    chip_.raise_at(Rule::lost_write, lost.location, [&] {
      return Wording{
          fmt::format("a write{} was refused and never repeated{}{}", alternative,
                      lost.intent.empty() ? "" : ": ", lost.intent),
          fmt::format("the chip refused it ({}), and {}", reason_for(lost.refusal), outcome),
          lost.refusal == Refusal::burning
              ? ""
              : "check every write's result, and repeat one that was refused"};
    });
  }

  CheckedChip& chip_;
  std::vector<LostWrite> lost_writes_;
  std::optional<LostWrite> refused_before_data_;  ///< any later answer clears it
  std::optional<LostWrite> refused_in_word_;      ///< any later word clears it
  bool intent_unknown_ = false;                   ///< for the refused message under way
};

}  // namespace

std::unique_ptr<Check> make_lost_write_check(CheckedChip& chip) {
  return std::make_unique<LostWriteCheck>(chip);
}

}  // namespace gammatwin::rules
