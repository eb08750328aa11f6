#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <gammatwin/state.hpp>

namespace gammatwin {

using GoalValue = std::variant<Code, Voltage>;

/// A panel maker's table as it was read, before any chip is known.
struct GoalTable {
  struct Row {
    std::string place;  ///< "panel.csv:3"
    std::string word;   ///< a register's name, "gma1", or its address, "0x12"
    std::optional<std::uint8_t> chip_address;
    GoalValue value;
  };

  /// Takes in another file's rows and supplies. Throws `InputError` if the supplies differ.
  void add(const GoalTable& other);

  std::string file;
  std::vector<Row> rows;
  // The panel's supplies, if the table states them.
  std::optional<Voltage> avdd{};
  std::optional<Voltage> ref{};
};

/// What a run is meant to achieve, and at what cost.
struct Goal {
  std::optional<GoalTable> outputs{};
  std::optional<GoalTable> stored{};
  std::optional<std::uint64_t> max_burns{};  ///< words, on all chips together

  /// Whether it says nothing about the chips' contents.
  bool empty() const { return !outputs && !stored; }
  /// The supplies that its voltages are for: those that it states, and else the bench's.
  Environment supplies(Environment bench) const;
};

/// One value for each word that a table names, indexed like `PartInfo::words`.
template <typename Value>
struct GoalWords {
  std::array<std::optional<Value>, max_words> outputs{};
  std::array<std::optional<Value>, max_words> stored{};

  bool operator==(const GoalWords&) const = default;
};

/// Gives each chip its rows. Throws `InputError` for a row that fits none of them, or several.
std::vector<GoalWords<GoalValue>> assign_goal(const Goal& goal, std::span<const ChipConfig> chips);

/// The codes that meet one value of a goal.
struct GoalTarget {
  Code nearest;
  Code low;
  Code high;  ///< below `low` if no code does

  bool met_by(int code) const { return low.value <= code && code <= high.value; }
};

/// A voltage is met by the codes less than a step away, since a driver may round it either way.
GoalTarget target_of(const GoalValue& value, const ChipConfig& chip,
                     const Environment& environment);

}  // namespace gammatwin
