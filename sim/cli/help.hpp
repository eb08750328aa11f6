#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sim/cli/command.hpp"

/// All that the program says about itself, made from the command table.
namespace gammatwin::cli {

inline constexpr std::string_view program_summary = "a twin of Maxim LCD gamma and VCOM chips";
inline constexpr std::string_view program_description =
    "It stands in for the MAX9660, MAX9665-MAX9667 and MAX9672-MAX9674 on an I2C bus, as Verilog "
    "held in lock step to an independent model, and judges hosts by the datasheets.";
inline constexpr std::string_view program_example =
    "gammatwin run --chip max9660 -- i2cget -y 1 0x4f 0x00";
inline constexpr std::string_view exit_statuses =
    "0 passed, 1 something failed a check, 2 bad usage or input.";

/// The options that stand in place of a command.
const std::vector<Option>& program_options();

/// The commands called `group ...`, or all of them, by name.
std::vector<Command*> commands_in(const std::string& group = {});

/// "--seed N", "--corner max|typ", "FILE..."
std::string synopsis(const Option& option);

/// An option's help, with the choices that its synopsis leaves out.
std::string explanation(const Option& option);

/// "gammatwin sim [OPTIONS] FILE..."
std::string usage(Command& command);

std::string program_help();
std::string group_help(const std::string& group);
std::string command_help(Command& command);
std::string man_page();
std::string bash_completion();

}  // namespace gammatwin::cli
