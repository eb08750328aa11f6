#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <utility>

#include "cpp/report/text.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/quantity.hpp"
#include "sim/bench/nvm/nvm.hpp"
#include "sim/cli/command.hpp"

namespace gammatwin::cli {
namespace {

Table stored_words(const StoredChip& chip) {
  const PartInfo& part = info(chip.config.part);
  Table table{.name = "nvm",
              .title = chip_label(chip.config),
              .columns = {"word", "stored", "factory", "burns"},
              .marked_column = 3};
  for (std::size_t index = 0; index < part.words.size(); ++index) {
    const WordInfo& word = part.words[index];
    const auto [code, burns] = chip.mtp[index];
    table.rows.push_back({{std::string(word.name), format_code(code), format_code(word.factory),
                           fmt::format("{} of {}", burns, part.rated_burns)},
                          burns < part.rated_burns ? Table::Mark::plain : Table::Mark::warning});
  }
  return table;
}

class NvmShowCommand : public Command {
 public:
  Manual manual() const override {
    return {"nvm show", "print a stored chip",
            "Prints each word of a file that --nvm keeps: its stored code, its factory code and "
            "the burns that it has used. The file is only read, and may be in use by a run.",
            "gammatwin nvm show panel.json"};
  }

  std::vector<Option> options() override {
    return {
        {.name = "FILE", .value = "", .help = "an NVM file", .target = &file_, .required = true}};
  }

  int run() override {
    const char* gap = "";
    for (const StoredChip& chip : read_nvm(file_).chips) {
      std::cout << std::exchange(gap, "\n")
                << render_table(stored_words(chip), TextStyle::of(STDOUT_FILENO));
    }
    return passed;
  }

 private:
  std::string file_;
};

const bool nvm_show_registered = add_command<NvmShowCommand>();

}  // namespace
}  // namespace gammatwin::cli
