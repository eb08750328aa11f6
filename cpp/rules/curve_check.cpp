// `gamma-order`

#include <fmt/format.h>

#include "cpp/rules/checked_chip.hpp"

namespace gammatwin::rules {
namespace {

class CurveCheck final : public Check {
 public:
  explicit CurveCheck(CheckedChip& chip) : chip_(chip) {}

  void on_event(const ChipEvent& event) override {
    const WordSet gamma = event.words & chip_.map.gamma;
    if (gamma == 0) return;
    if (event.kind == ChipEvent::Kind::word_written) written_ |= gamma;
    if (event.kind == ChipEvent::Kind::loaded) written_ &= ~gamma;
    if (event.kind != ChipEvent::Kind::burn_started) return;
    burned_ |= gamma;
    for_each_word(gamma, [&](std::size_t word) { stored_[word] = chip_.state().registers[word]; });
  }

  void end_set_up() override { written_ = burned_ = 0; }

  void take_stock() override {
    const ChipState& state = chip_.state();
    for_each_word(chip_.map.gamma & ~burned_,
                  [&](auto word) { stored_[word] = state.mtp[word].code; });
    const WordSet unknown_stored =
        (chip_.unknown.mtp & ~burned_) | (chip_.unknown.registers & burned_);
    const bool stored_is_wrong = burned_ != 0 && check(stored_, unknown_stored, true);
    const bool mostly_written = 2 * std::popcount(written_) > std::popcount(chip_.map.gamma);
    if (!stored_is_wrong && mostly_written) check(state.dacs, chip_.unknown.dacs, false);
    written_ = burned_ = 0;
  }

 private:
  using Codes = std::array<Code, max_words>;

  /// Whether it raised the rule.
  bool check(const Codes& codes, WordSet unknown, bool stored) {
    // For each direction, the steps that take it, each as its two channels.
    std::vector<WordSet> rises;
    std::vector<WordSet> falls;
    std::optional<std::size_t> previous;
    for_each_word(chip_.map.gamma & ~unknown, [&](std::size_t word) {
      if (previous && codes[word] != codes[*previous]) {
        (codes[word] > codes[*previous] ? rises : falls).push_back(only(*previous) | only(word));
      }
      previous = word;
    });
    if (rises.empty() || falls.empty()) return false;
    const bool mostly_falls = falls.size() >= rises.size();
    const WordSet odd_step = (mostly_falls ? rises : falls).front();
    const bool explained = (chip_.spoiled() & chip_.map.gamma) != 0;
    chip_.raise(Rule::gamma_order, [&] {
      const std::size_t from = first_of(odd_step);
      const std::size_t to = first_of(odd_step & ~only(from));
      return Wording{
          fmt::format("the {}gamma curve mostly {}, but {} from {} to {}", stored ? "stored " : "",
                      mostly_falls ? "falls" : "rises", mostly_falls ? "rises" : "falls",
                      chip_.assignment(only(from), codes), chip_.assignment(only(to), codes)),
          fmt::format("{}a panel would probably show its grey levels out of order",
                      stored ? "the curve was burned, so from every power-up " : ""),
          explained ? "mend the codes that another finding names" : ""};
    });
    return true;
  }

  CheckedChip& chip_;
  WordSet written_ = 0;  ///< and not loaded since
  WordSet burned_ = 0;
  Codes stored_{};  ///< for `burned_`; the burn may still be under way
};

}  // namespace

std::unique_ptr<Check> make_curve_check(CheckedChip& chip) {
  return std::make_unique<CurveCheck>(chip);
}

}  // namespace gammatwin::rules
