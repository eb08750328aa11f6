#include "sim/cli/parser.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/suggest.hpp"
#include "sim/cli/help.hpp"

namespace gammatwin::cli {
namespace {

using Words = std::vector<std::string>;

/// `-` and negative numbers are ordinary words.
bool looks_like_option(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

[[noreturn]] void refuse_unknown(const std::string& word, const std::vector<Option>& options) {
  const std::string name = word.substr(0, word.find('='));
  Words names{"--help"};
  for (const Option& option : options) {
    if (!option.is_positional()) names.push_back(option.name);
  }
  throw InputError(fmt::format("unknown option '{}'{}", name, did_you_mean(name, names)));
}

std::string choose(const Option& option, const std::string& word) {
  for (const std::string& choice : option.choices) {
    if (lower_case(choice) == lower_case(word)) return choice;
  }
  throw InputError(fmt::format("{} cannot be {}{}", option.name, in_quotes(word),
                               suggest_or_list(word, option.choices)));
}

std::uint64_t whole_number(const Option& option, const std::string& word) {
  if (const auto number = parse_integer(word)) return *number;
  const bool digits = !word.empty() && word.find_first_not_of("0123456789") == std::string::npos;
  throw InputError(
      digits ? fmt::format("{} {} is too large", option.name, word)
             : fmt::format("{} needs a whole number, not {}", option.name, in_quotes(word)));
}

/// Of an option that is given twice and is no list, the last counts.
void assign(const Option& option, Words values) {
  if (values.empty()) {
    if (option.required) throw InputError(fmt::format("{} is missing", synopsis(option)));
    return;
  }
  for (std::string& value : values) {
    if (!option.is_positional() && (value.empty() || value.starts_with("--"))) {
      throw InputError(fmt::format("{} needs a value: {}", option.name, synopsis(option)));
    }
    if (!option.choices.empty()) value = choose(option, value);
  }
  if (auto* const* flag = std::get_if<bool*>(&option.target)) {
    if (values.back() != "true") throw InputError(fmt::format("{} takes no value", option.name));
    **flag = true;
  } else if (auto* const* number = std::get_if<std::uint64_t*>(&option.target)) {
    **number = whole_number(option, values.back());
  } else if (auto* const* text = std::get_if<std::string*>(&option.target)) {
    **text = values.back();
  } else {
    *std::get<Words*>(option.target) = std::move(values);
  }
}

/// CLI11 would unpack a word in square brackets, such as a shell test, so these bypass it.
void assign_positionals(const std::vector<Option>& options, const Words& words) {
  auto next = words.begin();
  for (const Option& option : options) {
    if (!option.is_positional()) continue;
    const auto end = option.is_list() || next == words.end() ? words.end() : next + 1;
    assign(option, {next, end});
    next = end;
  }
  if (next != words.end()) throw InputError(fmt::format("unexpected argument '{}'", *next));
}

}  // namespace

Action parse_arguments(const std::vector<Option>& options, const Words& words) {
  const bool runs_program = std::ranges::any_of(options, &Option::is_program);
  CLI::App app;
  app.prefix_command(runs_program)->allow_extras();
  for (const Option& option : options) {
    if (option.is_flag()) {
      app.add_flag(option.name);
    } else if (!option.is_positional()) {
      app.add_option(option.name)->expected(1)->take_all();
    }
  }

  const auto dashes = std::ranges::find(words, "--");
  // CLI11 would give `--json=` the next word, which may be an input, for its value.
  for (const Option& option : options) {
    if (std::find(words.begin(), dashes, option.name + '=') != dashes) assign(option, {""});
  }
  try {
    app.parse(Words(std::make_reverse_iterator(dashes), words.rend()));
  } catch (const CLI::CallForHelp&) {
    return Action::help;
  } catch (const CLI::ArgumentMismatch&) {
    throw InputError(fmt::format("{} needs a value", *std::prev(dashes)));
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }

  Words positionals = app.remaining();
  for (const std::string& word : positionals) {
    if (looks_like_option(word)) refuse_unknown(word, options);
    if (runs_program) break;
  }
  if (dashes != words.end()) {
    const bool dashes_are_the_programs = runs_program && !positionals.empty();
    positionals.insert(positionals.end(), dashes + (dashes_are_the_programs ? 0 : 1), words.end());
  }
  for (const Option& option : options) {
    if (!option.is_positional()) assign(option, app.get_option(option.name)->results());
  }
  assign_positionals(options, positionals);
  return Action::run;
}

}  // namespace gammatwin::cli
