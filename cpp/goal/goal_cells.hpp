#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "cpp/goal/goal.hpp"

/// What the single cells of a goal table mean.
namespace gammatwin::goal_cells {

/// "gma3" for "GMA3", "Gamma 03" or "OUT3", and so on. It ignores a chip's address, as in "@0x75".
std::optional<std::string> register_name(std::string_view cell);

/// What the numbers in a column are, where they do not say so themselves.
enum class Notation : std::uint8_t { unstated, code, hex, volts, millivolts, address, other };

/// `other` is a column that holds no goal: an index, a remark or a tolerance.
Notation notation_of_heading(std::string_view heading);

/// Whether the heading says that its column is the goal, if only as "Value" does.
bool heads_goal(std::string_view heading);

/// For a cell that is only "V" or "mV".
std::optional<Notation> unit_in(std::string_view cell);

/// Whether it could stand in a row of units under a header: "(V)", "hex", a dash or nothing.
bool is_unit_label(std::string_view cell);

/// Whether the cell is a code or a voltage in some notation, as opposed to text.
bool is_numeric(std::string_view cell);

/// Whether it is a number with neither a unit nor a mark of its base.
bool is_bare(std::string_view cell);

/// The value of a bare decimal number, with a point or a comma.
std::optional<double> bare_value(std::string_view cell);

/// Throws `InputError`, and leaves the place to the caller.
GoalValue parse_value(std::string_view cell, Notation notation);

}  // namespace gammatwin::goal_cells
