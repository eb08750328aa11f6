#include <fmt/format.h>

#include "cpp/report/version.hpp"
#include "sim/cli/help.hpp"

namespace gammatwin::cli {
namespace {

/// One or more lines that roff prints as they are.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char letter : text) {
    switch (letter) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '`':
        escaped += "\\(ga";
        break;
      case '\n':
        escaped += "\n.sp\n\\&";
        break;
      default:
        escaped += letter;
    }
  }
  return escaped;
}

std::string roff_entries(const std::vector<Option>& options) {
  std::string entries;
  for (const Option& option : options) {
    entries +=
        fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(synopsis(option)), roff(explanation(option)));
  }
  return entries;
}

std::string roff_example(std::string_view line) {
  return fmt::format(".PP\nExample:\n.RS\n.nf\n{}\n.fi\n.RE\n", roff(line));
}

}  // namespace

std::string man_page() {
  std::string page = fmt::format(
      ".\\\" -*- coding: UTF-8 -*-\n.TH GAMMATWIN 1 \"\" \"gammatwin {}\" \"User "
      "Commands\"\n.nh\n.ad l\n"
      ".SH NAME\ngammatwin \\- {}\n.SH SYNOPSIS\n",
      version(), program_summary);
  for (Command* command : commands_in()) page += roff(usage(*command)) + "\n.br\n";
  page +=
      fmt::format(".SH DESCRIPTION\n{}\n{}.SH OPTIONS\n{}.SH COMMANDS\n", roff(program_description),
                  roff_example(program_example), roff_entries(program_options()));
  for (Command* command : commands_in()) {
    const Command::Manual manual = command->manual();
    page += fmt::format(".SS {}\n{}\n{}{}", roff(usage(*command)), roff(manual.description),
                        roff_entries(command->options()), roff_example(manual.example));
  }
  return page + fmt::format(
                    ".SH EXIT STATUS\n{}\n.SH ENVIRONMENT\n.TP\n.B NO_COLOR\n"
                    "Unless empty, turns colour off.\n.SH SEE ALSO\n.BR i2ctransfer (8),\n"
                    ".BR sigrok\\-cli (1)\n",
                    roff(exit_statuses));
}

}  // namespace gammatwin::cli
