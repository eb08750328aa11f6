#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <iostream>

#include <gammatwin/internal/family.hpp>

#include "cpp/report/text.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"
#include "sim/cli/command.hpp"

namespace gammatwin::cli {
namespace {

std::string addresses_of(const PartInfo& part) { return joined(bus_addresses(part.part), ", "); }

Table parts_table() {
  Table table{.name = "chips",
              .title = "Parts",
              .columns = {"part", "address", "gamma", "bits", "burns", "datasheet"}};
  for (const PartInfo& part : all_parts()) {
    table.rows.push_back(
        {{std::string(part.name), addresses_of(part),
          std::to_string(std::ranges::count(part.words, WordKind::gamma, &WordInfo::kind)),
          std::to_string(std::bit_width(part.full_scale.value)), std::to_string(part.rated_burns),
          std::string(part.datasheet)}});
  }
  return table;
}

Table registers_table(const ChipConfig& chip) {
  const PartInfo& part = info(chip.part);
  Table table{
      .name = "registers",
      .title = "Registers",
      .columns = {"name", "address", "factory", "at AVDD " + format_voltage(Environment{}.avdd)}};
  const FamilyInfo& family = info(part.family);
  if (family.has_command_word) table.rows.push_back({{"command", "0x00", "-", "-"}});
  for (const WordInfo& word : part.words) {
    table.rows.push_back(
        {{std::string(word.name), family.has_pointer() ? format_byte(word.address) : "none",
          format_part_code(part.part, word.factory),
          format_voltage(output_voltage(chip, {}, word.factory))}});
  }
  return table;
}

Table times_table(const PartInfo& part) {
  Table table{.name = "times", .title = "Times", .columns = {"of", "typ", "max"}};
  const ChipTimes typ = chip_times(part.family, Corner::typ);
  const ChipTimes max = chip_times(part.family, Corner::max);
  const auto add = [&](const char* name, auto time) {
    if (max.*time == Duration::zero()) return;
    table.rows.push_back({{name, format_time(typ.*time), format_time(max.*time)}});
  };
  add("load at power-up", &ChipTimes::load);
  add("burn of one word", &ChipTimes::word_burn);
  if (part.words.size() > 1) add("burn of every word", &ChipTimes::full_burn);
  add("shortest CTL pulse", &ChipTimes::ctl_pulse);
  add("CE start-up", &ChipTimes::ce_startup);
  return table;
}

class ChipsCommand : public Command {
 public:
  Manual manual() const override {
    return {"chips", "list the parts, or describe one",
            "Lists the parts. With a name, prints that part's registers, factory values and "
            "times, as the twin has them from the datasheet.",
            "gammatwin chips max9674"};
  }

  std::vector<Option> options() override {
    std::vector<std::string> names;
    for (const PartInfo& part : all_parts()) names.emplace_back(part.name);
    return {{.name = "NAME",
             .value = "",
             .help = "a part, as for --chip",
             .target = &name_,
             .hints = names}};
  }

  int run() override {
    const TextStyle style = TextStyle::of(STDOUT_FILENO);
    if (name_.empty()) {
      std::cout << render_table(parts_table(), style);
      return passed;
    }
    const ChipConfig chip = parse_chip_spec(name_);
    const PartInfo& part = info(chip.part);
    std::cout << fmt::format("{} ({})\naddress {}{}; {} burns, with AVDD at {} or more\n\n",
                             part.name, part.datasheet, addresses_of(part),
                             info(part.family).has_a0 ? " with A0 high" : "", part.rated_burns,
                             format_voltage(part.burn_supply))
              << render_table(registers_table(chip), style) << '\n'
              << render_table(times_table(part), style);
    return passed;
  }

 private:
  std::string name_;
};

const bool chips_registered = add_command<ChipsCommand>();

}  // namespace
}  // namespace gammatwin::cli
