#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace gammatwin::cli {

/// Exit statuses. Bad usage or input is an `InputError`, which `main` turns into `bad_input`.
inline constexpr int passed = 0;
inline constexpr int failed = 1;
inline constexpr int bad_input = 2;
/// `main` turns this into death by that signal, once everything is saved.
constexpr int ended_by(int signal) { return 128 + signal; }

/// One flag, option or positional argument. The parser, `--help`, the man page and the shell
/// completion are all made from these.
///
/// A list target makes an option repeatable, and a positional argument take all that are left. The
/// positional argument "PROGRAM" takes everything from `--`, or from its first word on, as it is.
/// A target keeps its value unless the option is given, so `help` should name the default.
struct Option {
  std::string name;   ///< "--seed"; without dashes, a positional argument such as "FILE"
  std::string value;  ///< "N" or "FILE", as help shows it; empty for a flag
  std::string help;
  std::variant<bool*, std::uint64_t*, std::string*, std::vector<std::string>*> target;
  std::vector<std::string> choices{};
  bool required = false;
  std::vector<std::string> hints{};  ///< for the shell to offer, where other values are valid too

  bool is_positional() const { return !name.starts_with('-'); }
  bool is_list() const { return std::holds_alternative<std::vector<std::string>*>(target); }
  bool is_flag() const { return std::holds_alternative<bool*>(target); }
  bool is_program() const { return name == "PROGRAM"; }
};

/// A subcommand. It owns the variables that its options point to.
class Command {
 public:
  struct Manual {
    std::string name;         ///< "sim", or "nvm show"; "fixture" may stand beside "fixture serve"
    std::string summary;      ///< a few words in lower case, for the list of commands
    std::string description;  ///< sentences, wrapped for the reader; a newline starts a paragraph
    std::string example;      ///< one command line
  };

  virtual ~Command() = default;
  virtual Manual manual() const = 0;
  virtual std::vector<Option> options() = 0;
  virtual int run() = 0;
};

std::vector<std::unique_ptr<Command>>& commands();

/// `const bool sim_registered = add_command<SimCommand>();` at the foot of a command's file.
template <typename T>
bool add_command() {
  commands().push_back(std::make_unique<T>());
  return true;
}

}  // namespace gammatwin::cli
