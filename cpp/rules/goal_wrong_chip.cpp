// The slip that takes two chips: the codes for one were sent to the other.

#include <fmt/format.h>

#include "cpp/rules/goal_miss.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

/// The words whose codes `meant` lacks and `reached` was sent, if that can be no coincidence.
WordSet misdelivered(const GoalMiss& meant, const GoalMiss& reached) {
  if (meant.chip.config.part != reached.chip.config.part) return 0;
  const WordSet lacking = words_where(meant.wrong_outputs | meant.wrong_stored, [&](auto word) {
    return !meant.history[word].was_written(meant.target(word));
  });
  const WordSet hits = words_where(
      lacking, [&](auto word) { return reached.history[word].was_written(meant.target(word)); });
  // Two panels' tables may have codes in common.
  const WordSet telling = words_where(hits, [&](std::size_t word) {
    return !reached.wants(word, meant.target(word).value_or(GoalTarget{}).nearest.value);
  });
  return telling != 0 && is_most(hits, lacking) ? hits : 0;
}

}  // namespace

std::optional<GoalCause> find_wrong_chip(const GoalMiss& miss, std::span<const GoalMiss> all) {
  for (const GoalMiss& other : all) {
    const WordSet lost = misdelivered(miss, other);
    const WordSet gained = misdelivered(other, miss);
    const WordSet words = (lost | gained) & miss.all();
    if (words == 0) continue;
    const std::string here = format_byte(bus_address(miss.chip.config));
    const std::string there = format_byte(bus_address(other.chip.config));
    const char* const remedy = "check which address the driver uses for each chip, and the A0 pins";
    if (lost != 0 && gained != 0) {
      return GoalCause{
          "exchanged", words,
          fmt::format("the chips at {} and {} were each sent the other's codes", here, there),
          remedy};
    }
    return GoalCause{"shifted", words,
                     fmt::format("the codes for the chip at {} went to the one at {}",
                                 lost != 0 ? here : there, lost != 0 ? there : here),
                     remedy};
  }
  return std::nullopt;
}

}  // namespace gammatwin::rules
