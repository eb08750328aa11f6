#include <fmt/format.h>

#include <csignal>
#include <cstdio>
#include <iostream>

#include "cpp/report/layout.hpp"
#include "cpp/report/output_file.hpp"
#include "cpp/report/version.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/suggest.hpp"
#include "sim/cli/help.hpp"
#include "sim/cli/parser.hpp"
#include "sim/cli/signals.hpp"

namespace gammatwin::cli {

std::vector<std::unique_ptr<Command>>& commands() {
  static std::vector<std::unique_ptr<Command>> all;
  return all;
}

namespace {

Command* find_command(const std::string& name) {
  for (const auto& command : commands()) {
    if (command->manual().name == name) return command.get();
  }
  return nullptr;
}

int print_and_pass(const std::string& text) {
  std::cout << text;
  return passed;
}

int run_command(Command& command, const std::vector<std::string>& arguments) {
  try {
    if (parse_arguments(command.options(), arguments) == Action::help) {
      return print_and_pass(command_help(command));
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}\nUsage: {}\nMore: gammatwin {} --help", error.what(),
                                 usage(command), command.manual().name));
  }
  return command.run();
}

[[noreturn]] void refuse_command(const std::string& name) {
  std::vector<std::string> names;
  for (const Command* command : commands_in()) {
    if (!name.starts_with('-')) names.push_back(command->manual().name);
  }
  for (const Option& option : program_options()) names.push_back(option.name);
  const std::string hint = did_you_mean(name, names);
  throw InputError(
      fmt::format("unknown {} {}{}\nMore: gammatwin --help",
                  name.starts_with('-') ? "option" : "command", in_quotes(name),
                  hint.empty() && name.starts_with('-') ? "; options go after the command" : hint));
}

int dispatch(std::vector<std::string> words) {
  if (words.empty()) {
    std::cerr << program_help();
    return bad_input;
  }
  const auto asks_for_help = [](const std::string& word) {
    return word == "--help" || word == "-h";
  };
  if (words[0] == "help" || asks_for_help(words[0])) {
    if (words.size() == 1) return print_and_pass(program_help());
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  const std::string& first = words[0];
  if (first == "--version") return print_and_pass(fmt::format("gammatwin {}\n", version()));
  if (first == "--man") return print_and_pass(man_page());
  if (first == "--completion") return print_and_pass(bash_completion());

  const std::string two_words = words.size() > 1 ? first + ' ' + words[1] : std::string{};
  if (Command* command = find_command(two_words)) {
    return run_command(*command, {words.begin() + 2, words.end()});
  }
  if (Command* command = find_command(first)) {
    return run_command(*command, {words.begin() + 1, words.end()});
  }
  if (first.empty() || commands_in(first).empty()) refuse_command(first);
  if (words.size() > 1 && asks_for_help(words[1])) return print_and_pass(group_help(first));
  if (!two_words.empty()) refuse_command(two_words);
  std::cerr << "gammatwin: " << first << " needs a command\n" << group_help(first);
  return bad_input;
}

int report_error(const std::exception& error) {
  std::cout.flush();
  std::cerr << "gammatwin: " << printable(error.what()) << '\n';
  return bad_input;
}

int run_program(std::vector<std::string> words) {
  try {
    const int status = dispatch(std::move(words));
    if (std::cout.flush() && std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
    if (interrupting_signal() != 0) return ended_by(interrupting_signal());
    if (output_closed()) throw OutputClosed();
    throw InputError("cannot write to standard output; is the disk full?");
  } catch (const OutputClosed& error) {
    // Nobody wants to hear that `head` has had enough.
    return interrupting_signal() != 0 ? ended_by(interrupting_signal()) : report_error(error);
  } catch (const std::exception& error) {
    return report_error(error);
  }
}

}  // namespace
}  // namespace gammatwin::cli

int main(int count, char** arguments) {
  using namespace gammatwin::cli;
  survive_failed_writes();
  const int status = run_program({arguments + 1, arguments + count});
  // A shell leaves its own loop only if the signal itself ends the program.
  if (const int signal = interrupting_signal(); signal != 0 && status == ended_by(signal)) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  return status;
}
