#include "sim/bench/nvm/nvm.hpp"

#include <fmt/format.h>

#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/file.hpp"

namespace gammatwin {

std::size_t Nvm::index_of(const ChipConfig& chip) const {
  std::string held;
  for (std::size_t index = 0; index < chips.size(); ++index) {
    const ChipConfig& stored = chips[index].config;
    if (stored.part == chip.part && bus_address(stored) == bus_address(chip)) return index;
    held += (index == 0 ? "" : " and ") + chip_label(stored);
  }
  throw InputError(fmt::format("{}: holds {}, not {}; use another file for this chip", name, held,
                               chip_label(chip)));
}

// Laid out by hand, for one word to a line, and because it runs for every word that is stored.
std::string format_nvm(std::span<const StoredChip> chips) {
  std::string text = fmt::format("{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"chips\": [",
                                 nvm_format, nvm_version);
  for (const StoredChip& chip : chips) {
    const PartInfo& part = info(chip.config.part);
    text += fmt::format(
        "{}\n    {{\n      \"part\": \"{}\",\n      \"address\": \"{:#04x}\",\n"
        "      \"words\": {{",
        &chip == chips.data() ? "" : ",", part.name, bus_address(chip.config));
    for (std::size_t word = 0; word < part.words.size(); ++word) {
      text += fmt::format("{}\n        \"{}\": {{\"code\": \"{:#05x}\", \"burns\": {}}}",
                          word == 0 ? "" : ",", part.words[word].name, chip.mtp[word].code.value,
                          chip.mtp[word].burns);
    }
    text += "\n      }\n    }";
  }
  return text + "\n  ]\n}\n";
}

Nvm read_nvm(const std::filesystem::path& path) {
  constexpr std::size_t largest_file = 1 << 20;
  return parse_nvm(read_file(path, largest_file), path.string());
}

std::vector<std::optional<Mtp>> read_mtp(const std::filesystem::path& path,
                                         std::span<const ChipConfig> chips) {
  const Nvm nvm = read_nvm(path);
  std::vector<std::optional<Mtp>> mtp;
  mtp.reserve(chips.size());
  for (const ChipConfig& chip : chips) mtp.emplace_back(nvm.chips[nvm.index_of(chip)].mtp);
  return mtp;
}

}  // namespace gammatwin
