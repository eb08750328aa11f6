#include "sim/cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/report/layout.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin::cli {
namespace {

constexpr std::size_t help_width = 80;
constexpr std::size_t help_column = 24;
constexpr std::size_t most_choices_in_synopsis = 3;

std::string help_entry(const std::string& term, std::string_view text) {
  const std::string lead = "  " + term + "  ";
  if (columns_of(lead) > help_column) return "  " + term + "\n" + help_entry("", text);
  return wrapped(padded(lead, help_column), text, help_column, help_width);
}

std::string command_list(const std::string& group) {
  std::string list;
  for (const Command* command : commands_in(group)) {
    list += help_entry(command->manual().name, command->manual().summary);
  }
  return list.empty() ? list : "\nCommands:\n" + list;
}

std::string paragraphs(std::string_view text) {
  const std::size_t end = text.find('\n');
  const std::string first = end == 0 ? "" : "\n" + wrapped("", text.substr(0, end), 0, help_width);
  return end == std::string_view::npos ? first : first + paragraphs(text.substr(end + 1));
}

bool shows_choices(const Option& option) {
  return !option.choices.empty() && option.choices.size() <= most_choices_in_synopsis &&
         !option.is_positional();
}

}  // namespace

const std::vector<Option>& program_options() {
  static const std::vector<Option> options{
      {"--help", "", "print this help; after a command, that command's", {}},
      {"--version", "", "print the version", {}},
      {"--man", "", "print the manual page, for `man -l -`", {}},
      {"--completion", "", "print the completion script for bash", {}},
  };
  return options;
}

std::vector<Command*> commands_in(const std::string& group) {
  std::vector<Command*> found;
  for (const auto& command : commands()) {
    if (group.empty() || command->manual().name.starts_with(group + ' ')) {
      found.push_back(command.get());
    }
  }
  std::ranges::sort(found, {}, [](const Command* command) { return command->manual().name; });
  return found;
}

std::string synopsis(const Option& option) {
  if (option.is_positional()) {
    return (option.is_program() ? "-- " : "") + option.name + (option.is_list() ? "..." : "");
  }
  if (option.is_flag()) return option.name;
  return option.name + ' ' + (shows_choices(option) ? joined(option.choices, "|") : option.value);
}

std::string explanation(const Option& option) {
  if (option.choices.empty() || shows_choices(option)) return option.help;
  return fmt::format("{}; one of {}", option.help, joined(option.choices, ", "));
}

std::string usage(Command& command) {
  std::string required;
  std::string positionals;
  bool more = false;
  for (const Option& option : command.options()) {
    if (option.is_positional()) {
      positionals += option.required ? ' ' + synopsis(option) : " [" + synopsis(option) + ']';
    } else if (option.required) {
      required += ' ' + synopsis(option);
    } else {
      more = true;
    }
  }
  return "gammatwin " + command.manual().name + required + (more ? " [OPTIONS]" : "") + positionals;
}

std::string program_help() {
  std::string options;
  for (const Option& option : program_options()) options += help_entry(option.name, option.help);
  return fmt::format(
      "gammatwin: {}\n\nUsage: gammatwin COMMAND [OPTIONS] [ARGUMENTS]\n{}{}\nOptions:\n{}\n"
      "Exit status: {}\n\nExample:\n  {}\n",
      program_summary, paragraphs(program_description), command_list({}), options, exit_statuses,
      program_example);
}

std::string group_help(const std::string& group) {
  return fmt::format("Usage: gammatwin {} COMMAND [ARGUMENTS]\n{}\nExample:\n  {}\n", group,
                     command_list(group), commands_in(group).front()->manual().example);
}

std::string command_help(Command& command) {
  const Command::Manual manual = command.manual();
  std::string arguments;
  std::string options;
  for (const Option& option : command.options()) {
    (option.is_positional() ? arguments : options) +=
        help_entry(synopsis(option), explanation(option));
  }
  return fmt::format("gammatwin {}: {}\n\nUsage: {}\n{}{}{}\nOptions:\n{}{}\nExample:\n  {}\n",
                     manual.name, manual.summary, usage(command), paragraphs(manual.description),
                     command_list(manual.name),
                     arguments.empty() ? "" : "\nArguments:\n" + arguments, options,
                     help_entry("--help", "print this help"), manual.example);
}

}  // namespace gammatwin::cli
