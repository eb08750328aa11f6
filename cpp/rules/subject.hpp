#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <gammatwin/model.hpp>

#include "cpp/model/register_map.hpp"
#include "cpp/rules/known_state.hpp"
#include "cpp/rules/ledger.hpp"
#include "cpp/rules/watch.hpp"

namespace gammatwin::rules {

/// Why a chip did not acknowledge.
enum class Refusal : std::uint8_t {
  none,
  unpowered,
  loading,
  burning,
  single_wire,
  fault,
  no_slot,
  bad_operand,
  unexplained,
};

/// "it was burning"
std::string_view reason_for(Refusal refusal);

/// The message that is addressed to a chip, as far as it has come.
struct Exchange {
  bool open = false;
  bool read = false;
  std::size_t bytes = 0;   ///< data bytes so far
  std::uint8_t value = 0;  ///< the last byte on the wire, which may be the address
  bool acknowledged = false;
  bool surprising = false;          ///< the model would have given the other answer to that byte
  Refusal refusal = Refusal::none;  ///< the first of the message
  std::size_t refused_at = 0;       ///< `bytes` at that moment

  bool just_refused() const { return refusal != Refusal::none && refused_at == bytes; }
  bool answered() const { return refusal == Refusal::none || refused_at != 0; }
};

/// What all subjects of a checker share.
struct Setting {
  Ledger& ledger;
  const TransferLog& log;
  bool recording;
  Observer* states;
  std::function<std::span<const Request>()> intent;
};

/// One chip under watch: a model that goes by the answers on the wire, and the watches on it.
class Subject final : private detail::Witness {
 public:
  /// `config` and `setting` outlive it.
  Subject(const ChipConfig& config, const std::optional<Mtp>& mtp, std::size_t index,
          const Setting& setting);
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;

  /// Watches hear of each thing in the order in which they were added.
  void add(std::unique_ptr<Watch> watch) { watches_.push_back(std::move(watch)); }

  void on_bus(const BusEvent& event);
  void on_environment(Time time, const Environment& environment);
  void on_fault(Time time, Fault fault);
  void finish(Time time);

  template <typename Describe>
  void raise(Rule rule, Describe describe, int variant = 0) {
    setting.ledger.raise({rule, &config, variant}, now, describe);
  }

  /// Raises `open-point`; `describe` says what the host did.
  template <typename Describe>
  void depend_on(OpenPoint point, Describe describe) {
    const auto wording = [&] { return about(point, describe()); };
    raise(Rule::open_point, wording, static_cast<int>(point));
  }
  static Wording about(OpenPoint point, const std::string& what);

  /// A real chip's `words` may now differ from the model's, because of `point`.
  void doubt(OpenPoint point, WordSet words);

  /// "VCOM", "GMA1 to GMA4 and VCOM"
  std::string names(WordSet words) const;
  /// "0x1f0", with two digits on the MAX9660.
  std::string spell(Code code) const;
  /// The voltage that `code` gives.
  std::string volts(Code code) const;

  const ChipConfig& config;
  const Setting& setting;
  Model model;
  detail::Chip& chip;
  const detail::RegisterMap& map;
  const PartInfo& part;
  Time now{};
  Exchange exchange{};
  bool addressed = false;   ///< at any time in the run, or CTL was used
  bool answered = false;    ///< at any time in the run
  bool stray_burn = false;  ///< the last burn was an `accidental-burn`
  Unknown unknown{};        ///< only in a recording
  std::array<std::optional<OpenPoint>, max_words> doubts{};  ///< about each register
  std::optional<OpenPoint> pointer_doubt{};

 private:
  void on_note(const Note& note) override;
  void advance(Time time);
  void publish();
  void end_message();
  void take_byte(std::uint8_t value);
  void take_ack(bool acknowledged);
  void follow_answer();
  Refusal expected_refusal() const;

  std::size_t index_;
  std::vector<std::unique_ptr<Watch>> watches_;
  std::optional<std::uint64_t> published_;
  bool at_address_ = false;
  bool in_transfer_ = false;
  Refusal expected_ = Refusal::none;  ///< for the last byte
};

}  // namespace gammatwin::rules
