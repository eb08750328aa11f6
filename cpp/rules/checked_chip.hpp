#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <gammatwin/internal/backdoor.hpp>

#include "cpp/rules/caller.hpp"
#include "cpp/rules/check.hpp"
#include "cpp/rules/finding_log.hpp"
#include "cpp/rules/known_state.hpp"

namespace gammatwin::rules {

/// As findings give it: "it was burning".
std::string_view reason_for(Refusal refusal);

/// The message that is addressed to a chip, as far as it has come.
struct MessageProgress {
  bool open = false;
  bool read = false;
  std::size_t bytes = 0;   ///< data bytes so far
  std::uint8_t value = 0;  ///< the last byte on the wire, which may be the address
  bool acknowledged = false;
  bool unexpected = false;          ///< the model would have given the other answer to that byte
  Refusal refusal = Refusal::none;  ///< the first of the message
  std::size_t refused_at = 0;       ///< `bytes` at that moment

  /// Whether the last byte is the one that was refused.
  bool just_refused() const { return refusal != Refusal::none && refused_at == bytes; }
  /// Whether the address was acknowledged.
  bool answered() const { return refusal == Refusal::none || refused_at != 0; }
};

/// What all chips of a checker share.
struct CheckContext {
  FindingLog& findings;
  const TransferLog& log;
  // These are as in `CheckerOptions`.
  bool recording;
  Observer* states;
  std::function<std::span<const Request>()> intent;
  std::optional<Caller> caller{};  ///< of the transfer under way, if that is known
};

/// One chip on the bus: a model that goes by the answers on the wire, and the checks on it. The
/// public members are there for the checks.
class CheckedChip final : private ChipListener {
 public:
  /// `config` and `context` outlive it.
  CheckedChip(const ChipConfig& config, const std::optional<Mtp>& mtp, std::size_t index,
              const CheckContext& context);
  CheckedChip(const CheckedChip&) = delete;
  CheckedChip& operator=(const CheckedChip&) = delete;

  /// Checks are told of each thing in the order in which they were added.
  void add(std::unique_ptr<Check> check) { checks_.push_back(std::move(check)); }

  void on_bus(const BusEvent& event);
  void on_environment(Time time, const Environment& environment);
  void on_fault(Time time, Fault fault);
  void finish(Time time);

  const ChipState& state() const { return model.state(); }
  const Environment& environment() const { return model.environment(); }
  VcomWindow window() const { return map.window(state()); }
  /// The register that the pointer selects, or the empty set.
  WordSet selected() const { return map.word_at(state().pointer); }
  bool past_end() const { return map.past_end(state().pointer); }
  bool has_open_point(OpenPoint point) const { return !section_of(point, part.family).empty(); }

  /// Raises a finding at this moment. `describe` and `variant` are as in `FindingLog`.
  template <typename Describe>
  void raise(Rule rule, Describe describe, int variant = 0) {
    context.findings.raise({rule, &config, variant}, now, describe);
  }

  /// Raises a finding at an earlier moment, which was kept from `here`.
  template <typename Describe>
  void raise_at(Rule rule, const std::shared_ptr<const Location>& location, Describe describe) {
    context.findings.raise({rule, &config}, location, describe);
  }
  std::shared_ptr<const Location> here() const { return context.findings.locate(now); }

  /// Raises `open-point`; `describe` says what the host did.
  template <typename Describe>
  void raise_open_point(OpenPoint point, Describe describe) {
    const auto wording = [&] { return open_point_wording(point, describe()); };
    raise(Rule::open_point, wording, static_cast<int>(point));
  }
  static Wording open_point_wording(OpenPoint point, const std::string& what);

  /// A real chip's `words` may now differ from the model's, because of `point`.
  void mark_uncertain(OpenPoint point, WordSet words);

  /// "VCOM", "GMA1 to GMA4 and VCOM"
  std::string names(WordSet words) const;
  /// "0x1f0"
  std::string code_text(Code code) const;
  /// The voltage that `code` gives: "7.750 V".
  std::string voltage_text(Code code) const;

  const ChipConfig& config;
  const CheckContext& context;
  const RegisterMap& map;
  const PartInfo& part;
  const FamilyInfo& family;
  Model model;
  Backdoor backdoor{model};
  Time now{};
  MessageProgress message{};
  bool addressed = false;        ///< at any time in the run, or CTL was used
  bool answered = false;         ///< at any time in the run
  bool accidental_burn = false;  ///< the last burn raised that rule
  Unknown unknown{};             ///< only in a recording
  /// The open point, if any, through which a real chip may differ in each register or its pointer.
  std::array<std::optional<OpenPoint>, max_words> uncertain_words{};
  std::optional<OpenPoint> uncertain_pointer{};

 private:
  void on_event(const ChipEvent& event) override;
  void advance(Time time);
  void publish_state();
  void end_message();
  void take_byte(std::uint8_t value);
  void take_ack(bool acknowledged);
  void follow_answer();

  std::size_t index_;
  std::vector<std::unique_ptr<Check>> checks_;
  std::optional<std::uint64_t> published_revision_;
  bool at_address_ = false;
  bool in_transfer_ = false;
  Refusal expected_ = Refusal::none;  ///< the model's answer to the last byte
};

}  // namespace gammatwin::rules
