#include "cpp/goal/goal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin {
namespace {

struct ChipWord {
  std::size_t chip;
  std::size_t word;
};

[[noreturn]] void refuse_row(const GoalTable::Row& row, const std::string& cause) {
  throw InputError(fmt::format("{}: {}", row.place, cause));
}

/// The chips' channels start at GMA0 or GMA1, and a table for the other kind is one off throughout.
std::string other_names_hint(const std::string& word, const std::vector<std::string>& names) {
  std::vector<std::string> gamma = names;
  std::erase_if(gamma, [](const std::string& name) { return !name.starts_with("gma"); });
  if (gamma.empty() || !word.starts_with("gma")) return suggest_or_list(word, names);
  return fmt::format("; the channels are {} to {}", gamma.front(), gamma.back());
}

ChipWord find_goal_word(const GoalTable::Row& row, std::span<const ChipConfig> chips) {
  std::vector<ChipWord> found;
  std::vector<std::string> labels;
  std::vector<std::string> names;
  std::vector<std::string> full_names;
  for (std::size_t chip = 0; chip < chips.size(); ++chip) {
    const std::uint8_t address = bus_address(chips[chip]);
    if (row.chip_address.value_or(address) != address) continue;
    labels.push_back(chip_label(chips[chip]));
    const auto words = info(chips[chip].part).words;
    for (std::size_t word = 0; word < words.size(); ++word) {
      if (std::ranges::count(names, words[word].name) == 0) names.emplace_back(words[word].name);
      if (words[word].name != row.word && format_byte(words[word].address) != row.word) continue;
      found.push_back({chip, word});
      full_names.push_back(fmt::format("{}@{}", row.word, format_byte(address)));
    }
  }
  if (labels.empty()) refuse_row(row, "no chip is at " + format_byte(row.chip_address.value_or(0)));
  if (found.empty()) {
    refuse_row(row, fmt::format("{} is not a register of {}{}", in_quotes(row.word),
                                joined(labels, " or "), other_names_hint(row.word, names)));
  }
  if (found.size() > 1) {
    refuse_row(row, fmt::format("{} is ambiguous: several chips have one; write {}",
                                in_quotes(row.word), alternatives(full_names)));
  }
  return found.front();
}

void assign_value(const GoalTable::Row& row, const PartInfo& part, std::optional<GoalValue>& slot) {
  const Code* const code = std::get_if<Code>(&row.value);
  if (code != nullptr && *code > part.full_scale) {
    refuse_row(row, fmt::format("a {} has no code {}; its codes end at {}", part.name, code->value,
                                part.full_scale.value));
  }
  if (slot && *slot != row.value) {
    refuse_row(row, in_quotes(row.word) + " has another value in an earlier row; keep one");
  }
  slot = row.value;
}

void check_same_supplies(const GoalTable& one, const GoalTable& other) {
  for (const auto supply : {&GoalTable::avdd, &GoalTable::ref}) {
    if (!(one.*supply) || !(other.*supply) || one.*supply == other.*supply) continue;
    throw InputError(fmt::format("{} and {} state different supplies; are both for this panel?",
                                 one.file, other.file));
  }
}

}  // namespace

void GoalTable::add(const GoalTable& other) {
  check_same_supplies(*this, other);
  file += " and " + other.file;
  rows.insert(rows.end(), other.rows.begin(), other.rows.end());
  if (!avdd) avdd = other.avdd;
  if (!ref) ref = other.ref;
}

Environment Goal::supplies(Environment bench) const {
  for (const std::optional<GoalTable>* table : {&stored, &outputs}) {
    if (!*table) continue;
    bench.avdd = (*table)->avdd.value_or(bench.avdd);
    if ((*table)->ref) bench.ref = (*table)->ref;
  }
  return bench;
}

std::vector<GoalWords<GoalValue>> assign_goal(const Goal& goal, std::span<const ChipConfig> chips) {
  if (goal.outputs && goal.stored) check_same_supplies(*goal.outputs, *goal.stored);
  using Words = GoalWords<GoalValue>;
  std::vector<Words> assigned(chips.size());
  const auto assign = [&](const GoalTable& table, auto bank) {
    for (const GoalTable::Row& row : table.rows) {
      const auto [chip, word] = find_goal_word(row, chips);
      assign_value(row, info(chips[chip].part), (assigned[chip].*bank)[word]);
    }
  };
  if (goal.outputs) assign(*goal.outputs, &Words::outputs);
  if (goal.stored) assign(*goal.stored, &Words::stored);
  return assigned;
}

GoalTarget target_of(const GoalValue& value, const ChipConfig& chip,
                     const Environment& environment) {
  if (const Code* const code = std::get_if<Code>(&value)) return {*code, *code, *code};
  const auto level = [&](int code) {
    return output_voltage(chip, environment, {static_cast<std::uint16_t>(code)}).microvolts;
  };
  const auto error = [&](int code) {
    return std::abs(level(code) - std::get<Voltage>(value).microvolts);
  };
  const int step = std::abs(level(1) - level(0));
  const Code full_scale = info(chip.part).full_scale;
  GoalTarget target{.nearest = {}, .low = full_scale, .high = {}};
  for (Code code; code <= full_scale; ++code.value) {
    if (error(code.value) < error(target.nearest.value)) target.nearest = code;
    // Levels are rounded to a microvolt. Full scale stands for REF, which is a whole step away.
    const int most = code == full_scale && level(code.value) < std::get<Voltage>(value).microvolts
                         ? step + 1
                         : step - 2;
    if (error(code.value) > most) continue;
    target.low = std::min(target.low, code);
    target.high = code;
  }
  return target;
}

}  // namespace gammatwin
