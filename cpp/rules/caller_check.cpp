// The rules that need to know who makes a transfer, and how long the program has waited.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/rules/checked_chip.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class CallerCheck final : public Check {
 public:
  explicit CallerCheck(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override {
    using enum ChipEvent::Kind;
    if (event.kind == reset) {
      burn_.reset();
      claims_.clear();
    }
    if (!chip_.context.caller) return;
    const Caller& caller = *chip_.context.caller;
    if (event.kind == pointer_set) claim_pointer(caller);
    if (event.kind == low_byte_read) check_pointer(caller, event);
    if (event.kind == word_written || event.kind == command) drop_claim(caller.thread);
    if (event.kind == burn_started) note_burn(caller);
  }

  void on_message_end() override {
    if (!burn_ || std::exchange(burn_->in_own_message, false)) return;
    const MessageProgress& message = chip_.message;
    const bool refused = message.refusal != Refusal::none;
    // A MAX9660 refuses only another burn. A bare poll would have been repeated if need be.
    if (!chip_.family.burn_blocks_bus && !refused) return;
    const bool polls = message.bytes <= (message.read ? 1U : 0U);
    if (!refused && !polls && chip_.context.caller) check_wait(*chip_.context.caller);
    burn_.reset();
  }

 private:
  /// A thread that has set the pointer in order to read.
  struct Claim {
    Caller owner;
    std::uint8_t address;
    bool used = false;              ///< somebody has read from there
    std::optional<Caller> rival{};  ///< has set the pointer since
  };

  struct Burn {
    Duration length;
    Duration waited;  ///< `Caller::waited` as it began
    bool in_own_message = true;
  };

  void drop_claim(std::int64_t thread) {
    std::erase_if(claims_, [&](const Claim& claim) { return claim.owner.thread == thread; });
  }

  void claim_pointer(const Caller& caller) {
    constexpr std::size_t most_claims = 64;  // a script's commands come and go
    drop_claim(caller.thread);
    if (claims_.size() == most_claims) claims_.erase(claims_.begin());
    for (Claim& claim : claims_) claim.rival = caller;
    claims_.push_back({caller, chip_.state().pointer});
  }

  // A pool of threads may pass a locked sequence from one to the next. So a thread whose own
  // pointer has served its turn may read through a fresh one of another's.
  void check_pointer(const Caller& caller, const ChipEvent& read) {
    if (claims_.empty()) return;
    const auto own = std::ranges::find(claims_, caller.thread,
                                       [](const Claim& claim) { return claim.owner.thread; });
    const bool own_was_used = own != claims_.end() && own->used;
    const bool latest_was_used = std::exchange(claims_.back().used, true);
    if (own == claims_.end() || !own->rival) return;
    const Claim claim = *own;
    claims_.erase(own);
    if (own_was_used && !latest_was_used) return;
    chip_.raise(Rule::pointer_race, [&] {
      const bool same_process = claim.rival.value_or(caller).process == caller.process;
      const auto place = [&](std::uint8_t address) {
        const WordSet word = chip_.map.word_at(address);
        return word != 0 ? chip_.names(word) : "address " + format_byte(address);
      };
      return Wording{
          fmt::format(
              "a {0} set the pointer to {1}, and another {0} moved it before the first read",
              same_process ? "thread" : "process", place(claim.address)),
          "the read gave " + place(read.address)};
    });
  }

  void note_burn(const Caller& caller) {
    if (burn_) check_wait(caller);
    burn_.reset();
    if (!caller.waited) return;
    const Duration on_the_wire = chip_.now - chip_.context.log.current().begin;
    burn_ = {chip_.backdoor.burn_end() - chip_.now, *caller.waited + on_the_wire};
  }

  void check_wait(const Caller& caller) {
    if (!burn_ || !caller.waited || *caller.waited - burn_->waited >= burn_->length) return;
    const Duration waited = std::max(*caller.waited - burn_->waited, Duration{0});
    chip_.raise(Rule::lucky_wait, [&] {
      return Wording{
          fmt::format("the host waited {} after a burn that takes {}, and was never refused",
                      format_time(waited), format_time(burn_->length)),
          "the rest of the time seems to have gone on computing or starting programs; on a faster "
          "machine the chip would refuse this transfer"};
    });
  }

  CheckedChip& chip_;
  std::vector<Claim> claims_;  ///< one for each thread, the latest last
  std::optional<Burn> burn_;   ///< until the host comes back
};

}  // namespace

std::unique_ptr<Check> make_caller_check(CheckedChip& chip) {
  return std::make_unique<CallerCheck>(chip);
}

}  // namespace gammatwin::rules
