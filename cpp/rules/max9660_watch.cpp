// The rules and open points of the MAX9660 alone.

#include <fmt/format.h>

#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class Max9660Watch final : public Watch {
 public:
  explicit Max9660Watch(Subject& subject) : it_(subject) {}

  void on_note(const Note& note) override {
    using enum Note::Kind;
    if (note.kind == burn_started || note.kind == burn_unsupplied) {
      burn_ = Burn{Code{note.value}, note.kind == burn_started, it_.setting.ledger.mark(it_.now)};
      if (burn_->stored) begin_burn(burn_->code);
    } else if (note.kind == word_written) {
      apart_.reset();
      check_dac_write();
    } else if (note.kind == reset) {
      apart_.reset();
    } else if (note.kind == low_byte_read && apart_) {
      it_.depend_on(OpenPoint::motp_sets_dac,
                    [&] { return "the DAC was read after a burn of " + it_.spell(*apart_); });
    }
  }

  void on_byte() override {
    const Exchange& message = it_.exchange;
    if (message.bytes == 0) {
      if (message.read && burn_) accident("the byte before the read");
      burn_.reset();
      mixed_ = false;
    } else if (message.bytes == 1) {
      first_ = message.value;
    } else if (message.answered()) {
      if (!message.read) mixed_ = mixed_ || message.value >> 1 != first_ >> 1;
      if (mixed_ && burn_) accident("one of several bytes of a message");
      if (message.bytes == 2) extra_byte();
    }
  }

  void on_transfer_end() override { burn_.reset(); }

 private:
  struct Burn {
    Code code;
    bool stored;
    std::shared_ptr<const Site> site;
  };

  void begin_burn(Code code) {
    it_.stray_burn = false;
    const bool differs = it_.unknown.dacs == 0 && code != it_.chip.state.dacs[0];
    apart_ = differs ? std::optional{code} : std::nullopt;
    if (differs) it_.doubt(OpenPoint::motp_sets_dac, it_.map.all);
  }

  void check_dac_write() {
    const bool burning = it_.chip.state.phase == Phase::burning;
    if (!burning && it_.chip.state.mtp[0].burns < it_.part.rated_burns) return;
    it_.doubt(OpenPoint::dac_while_motp_refused, it_.map.all);
    it_.depend_on(OpenPoint::dac_while_motp_refused, [&] {
      return fmt::format("the DAC was written {}",
                         burning ? "during a burn" : "after the last slot was used");
    });
  }

  void extra_byte() {
    if (!it_.exchange.read) it_.doubt(OpenPoint::extra_bytes, it_.map.all);
    it_.depend_on(OpenPoint::extra_bytes, [&] {
      return fmt::format("a message {} more than one byte", it_.exchange.read ? "read" : "wrote");
    });
  }

  void accident(std::string_view which) {
    if (!burn_) return;
    const Burn burn = *burn_;
    burn_.reset();
    it_.stray_burn = true;
    it_.setting.ledger.raise({Rule::accidental_burn, &it_.config}, burn.site, [&] {
      const int slots = it_.part.rated_burns;
      const int left =
          slots - it_.chip.state.mtp[0].burns - (it_.chip.state.phase == Phase::burning ? 1 : 0);
      const std::string cause = fmt::format(
          "the chip has no register pointer: {}, {}, is data with M = 0, which means "
          "burn",
          which, format_byte(static_cast<std::uint8_t>(burn.code.value << 1)));
      if (!burn.stored) {
        return Wording{fmt::format("a register access tried to burn code {} into one of {} "
                                   "one-time slots",
                                   burn.code.value, slots),
                       cause + ". Only the low AVDD prevented it"};
      }
      return Wording{
          fmt::format("a register access burned code {} into one of {} one-time slots",
                      burn.code.value, slots),
          fmt::format("{}. From the next power-up VCOM is {}, and {}{} slots are left", cause,
                      it_.volts(burn.code), it_.unknown.burns != 0 ? "at most " : "", left)};
    });
  }

  Subject& it_;
  std::optional<Burn> burn_;   ///< asked for in this transfer's last write
  std::optional<Code> apart_;  ///< burned, and not the DAC's code
  std::uint8_t first_ = 0;
  bool mixed_ = false;  ///< the message holds different codes
};

}  // namespace

std::unique_ptr<Watch> watch_max9660(Subject& subject) {
  return std::make_unique<Max9660Watch>(subject);
}

}  // namespace gammatwin::rules
