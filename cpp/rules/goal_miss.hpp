#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cpp/goal/goal.hpp"
#include "cpp/rules/write_history.hpp"

namespace gammatwin::rules {

/// How a chip ended otherwise than its goal says, and what led there.
struct GoalMiss {
  /// What the word should be in the bank where it is wrong, or else in whichever names it.
  const std::optional<GoalTarget>& target(std::size_t word) const {
    return contains(wrong_stored, word) || !goal.outputs[word] ? goal.stored[word]
                                                               : goal.outputs[word];
  }
  bool wants(std::size_t word, int code) const {
    const std::optional<GoalTarget>& wanted = target(word);
    return wanted && wanted->met_by(code);
  }
  WordSet all() const { return wrong_outputs | wrong_stored | stray_outputs | stray_burns; }

  const CheckedChip& chip;
  const WriteHistory& history;
  GoalWords<GoalTarget> goal;
  Environment supplies;  ///< that the goal's voltages are for
  bool burns_allowed;
  // The goal names these,
  WordSet wrong_outputs = 0;
  WordSet wrong_stored = 0;
  // and these should have been left alone.
  WordSet stray_outputs = 0;
  WordSet stray_burns = 0;
};

/// A slip that would give some of the wrong words.
struct GoalCause {
  std::string_view name;  ///< "shifted"
  WordSet words;
  std::string explanation;
  std::string remedy;
};

/// For the words in `open`: a slip in the bytes that the host sent, such as their order.
std::optional<GoalCause> find_slip_in_bytes(const GoalMiss& miss, WordSet open);

/// Whether codes meant for this chip went to another of `all`, or the reverse.
std::optional<GoalCause> find_wrong_chip(const GoalMiss& miss, std::span<const GoalMiss> all);

/// Enough causes for every wrong word, the likeliest root first. `all` has every chip of the bus.
std::vector<GoalCause> find_causes(const GoalMiss& miss, std::span<const GoalMiss> all);

inline bool is_most(WordSet some, WordSet of) {
  return 2 * std::popcount(some & of) > std::popcount(of);
}

/// The words of the write messages, each at the address that the host meant it for.
struct AddressedWord {
  int address;
  std::uint16_t value;
  Refusal refusal;  ///< `none` if the chip took it
};
std::vector<AddressedWord> addressed_words(const GoalMiss& miss);

/// Those for one register, the latest last. A MAX9660's are its burns if its MTP is wrong, and
/// otherwise its DAC writes.
std::vector<AddressedWord> words_sent_to(const GoalMiss& miss, std::size_t word);

}  // namespace gammatwin::rules
