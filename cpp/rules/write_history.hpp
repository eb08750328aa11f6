#pragma once

#include <bitset>
#include <map>
#include <vector>

#include "cpp/goal/goal.hpp"
#include "cpp/rules/checked_chip.hpp"

namespace gammatwin::rules {

/// A write as the host meant it, whatever the chip made of it.
struct SentMessage {
  std::uint64_t order = 0;
  std::vector<std::uint8_t> bytes;
  std::size_t taken = 0;  ///< how many of them the chip acknowledged
  Refusal refusal = Refusal::none;
};

/// What has happened to one register and its MTP word.
struct WordHistory {
  enum class Fate : std::uint8_t { untouched, written, loaded, reset };
  enum class Burn : std::uint8_t { none, refused, unsupplied, interrupted, started };

  /// Whether a code that meets the target was ever written.
  bool was_written(const std::optional<GoalTarget>& target) const;

  Fate fate = Fate::untouched;  ///< of the register, last
  std::bitset<1024> written;    ///< each code that was ever written to it
  Code asked{};                 ///< the last of them
  bool clamped = false;         ///< the window changed that one
  bool halved = false;          ///< a message brought one of its bytes, and no whole word
  Burn burn = Burn::none;       ///< the last try
  Code burn_code{};             ///< of that try
  int burns = 0;
};

/// Keeps what it takes to explain a missed goal, in bounded memory.
class WriteHistory : public Check {
 public:
  explicit WriteHistory(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override;
  void on_byte() override;
  void on_message_end() override;
  void on_refused_write(const WriteEffects& effects) override;
  void end_set_up() override;

  const WordHistory& operator[](std::size_t word) const { return words_[word]; }
  /// The oldest first. Of messages with the same start and length, only the last is kept.
  std::vector<SentMessage> messages() const;

 protected:
  CheckedChip& chip_;

 private:
  void keep(std::span<const std::uint8_t> bytes, std::size_t taken);

  std::array<WordHistory, max_words> words_{};
  std::map<std::pair<int, std::size_t>, SentMessage> messages_;
  std::uint64_t sent_ = 0;
  bool kept_ = false;  ///< the message under way
};

}  // namespace gammatwin::rules
