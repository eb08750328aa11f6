#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cpp/scenario/keywords.hpp"

namespace gammatwin {

/// Takes the words of one scenario line from left to right. Whatever finds the wrong word, or
/// none, throws `InputError`; `what` names the thing wanted, as in "a time".
class LineCursor {
 public:
  /// `line` has no comment.
  explicit LineCursor(std::string_view line);
  LineCursor(const LineCursor&) = delete;
  LineCursor& operator=(const LineCursor&) = delete;

  /// A correct line of this kind, for messages.
  void set_example(std::string_view example) { example_ = example; }

  bool done() const { return next_ == words_.size(); }
  /// The next word in lower case, or nothing at the end.
  std::string_view peek() const { return done() ? std::string_view{} : words_[next_]; }
  /// Takes the next word if it is this one.
  bool accept(std::string_view word);
  std::string_view take(std::string_view what);
  /// Takes all that is left.
  std::string_view rest();
  void finish() const;

  /// A number and its unit as typed, whether one word or two.
  std::string_view quantity(std::string_view what);
  /// Whether the last word has a decimal mark or a V, which sets a voltage apart from a code.
  bool ends_in_voltage() const {
    return !done() && words_.back().find_first_of(".,v") != std::string_view::npos;
  }
  std::uint64_t integer(std::string_view what, std::uint64_t least, std::uint64_t most);

  /// The value of a word in `table`. `others` are words that the caller has already tried.
  template <typename Value, std::size_t size>
  Value choose(std::string_view what, const keywords::Table<Value, size>& table,
               std::vector<std::string> others = {}) {
    for (const auto& keyword : table) {
      if (accept(keyword.name)) return keyword.value;
    }
    for (const auto& keyword : table) others.emplace_back(keyword.name);
    refuse_choice(what, others);
  }

  [[noreturn]] void refuse_choice(std::string_view what,
                                  const std::vector<std::string>& names) const;

 private:
  std::string_view as_typed(std::string_view part) const;

  std::string typed_;
  std::string lower_;
  std::vector<std::string_view> words_;  ///< of `lower_`
  std::size_t next_ = 0;
  std::string_view example_;
};

/// Why `word` is not `what`, with the likely fix. `range` is as in "0 to 255".
std::string bad_number(std::string_view word, std::string_view what, std::string_view range);

}  // namespace gammatwin
