#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cpp/text/suggest.hpp"
#include "sim/cli/help.hpp"

namespace gammatwin::cli {
namespace {

constexpr std::string_view completion_head = R"(# bash completion for gammatwin

_gammatwin() {
  local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD - 1]} offer='' kind=()
  local typed=" ${COMP_WORDS[*]:1:COMP_CWORD-1} "
  # bash splits --engine=rtl into three words.
  [[ $cur == = ]] && cur=
  [[ $prev == = ]] && prev=${COMP_WORDS[COMP_CWORD - 2]}
  case $typed in
    *' -- ') kind=(-c) ;;
    *' -- '*) kind=(-f) ;;
)";

constexpr std::string_view completion_foot = R"(  esac
  [[ ${kind[*]} == -f ]] && compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "${kind[@]}" -W "$offer" -- "$cur")
}

complete -F _gammatwin gammatwin
)";

/// The shell statement that offers an option's values.
std::string offer_values(const Option& option) {
  const auto& words = option.choices.empty() ? option.hints : option.choices;
  if (!words.empty()) return fmt::format("offer+=' {}'", joined(words, " "));
  if (option.is_program()) return "kind=(-c)";
  const std::string& what = option.is_positional() ? option.name : option.value;
  for (const char* path : {"FILE", "DIR", "FOLDER", "PATH", "DEVICE", "CAPTURE"}) {
    if (what.find(path) != std::string::npos) return "kind=(-f)";
  }
  return ":";
}

/// The words that can follow `group` in the name of a command.
std::string next_words(const std::string& group) {
  std::set<std::string> words;
  for (const Command* command : commands_in(group)) {
    const std::string rest = command->manual().name.substr(group.empty() ? 0 : group.size() + 1);
    words.insert(rest.substr(0, rest.find(' ')));
  }
  return joined({words.begin(), words.end()}, " ");
}

std::string completion_case(const std::string& name, const std::vector<Option>& options) {
  std::string names = "--help";
  std::string values;
  std::string positional = ":";
  for (const Option& option : options) {
    if (option.is_positional()) {
      positional = offer_values(option);
    } else {
      names += ' ' + option.name;
      if (option.is_flag()) continue;
      values += fmt::format("        {}:*) {} ;;\n", option.name, offer_values(option));
    }
  }
  if (const std::string words = next_words(name); !words.empty()) {
    values += fmt::format("        {0}:[!-]* | {0}:) offer='{1}' ;;\n", name, words);
  }
  return fmt::format(
      "    ' {} '*)\n      case $prev:$cur in\n{}        *:-*) offer='{}' ;;\n        *) {} ;;\n"
      "      esac ;;\n",
      name, values, names, positional);
}

}  // namespace

std::string bash_completion() {
  std::string script(completion_head);
  std::set<std::string> groups;
  std::vector<Command*> all = commands_in();
  // Backwards, so that "fixture serve" is tried before "fixture".
  std::ranges::reverse(all);
  for (Command* command : all) {
    const std::string name = command->manual().name;
    script += completion_case(name, command->options());
    groups.insert(name.substr(0, name.find(' ')));
    groups.erase(name);
  }
  for (const std::string& group : groups) script += completion_case(group, {});
  std::string first_words = next_words({});
  for (const Option& option : program_options()) first_words += ' ' + option.name;
  return script + fmt::format("    '  ') offer='{}' ;;\n{}", first_words, completion_foot);
}

}  // namespace gammatwin::cli
