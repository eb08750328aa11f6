// The figures of the three datasheets: register maps, factory values and times.

#include <algorithm>
#include <array>

#include <gammatwin/part.hpp>
#include <gammatwin/state.hpp>

#include "cpp/model/register_map.hpp"

namespace gammatwin {
namespace {

constexpr std::array<std::string_view, 17> gamma_names{
    "gma0", "gma1",  "gma2",  "gma3",  "gma4",  "gma5",  "gma6",  "gma7", "gma8",
    "gma9", "gma10", "gma11", "gma12", "gma13", "gma14", "gma15", "gma16"};

constexpr std::array max9660_words{WordInfo{"vcom", 0x00, WordKind::vcom, {64}}};

// MAX9665-MAX9667, Tables 6 to 8.
template <std::size_t channels>
constexpr auto words_like_max9665(const std::array<std::uint16_t, channels>& factory) {
  std::array<WordInfo, channels + 3> words{{{"vcommin", 0x02, WordKind::vcom_min, {0x000}},
                                            {"vcommax", 0x04, WordKind::vcom_max, {0x3FF}},
                                            {"vcom", 0x06, WordKind::vcom, {0x200}}}};
  for (std::size_t i = 0; i < channels; ++i) {
    const auto address = static_cast<std::uint8_t>(0x08 + 2 * i);
    words[i + 3] = {gamma_names[i], address, WordKind::gamma, {factory[i]}};
  }
  return words;
}

constexpr auto max9665_words = words_like_max9665<6>({0x380, 0x300, 0x280, 0x180, 0x100, 0x080});
constexpr auto max9666_words =
    words_like_max9665<8>({0x380, 0x340, 0x300, 0x280, 0x180, 0x100, 0x0C0, 0x080});
constexpr auto max9667_words =
    words_like_max9665<10>({0x380, 0x340, 0x300, 0x2C0, 0x280, 0x180, 0x140, 0x100, 0x0C0, 0x080});

// MAX9672-MAX9674, Table 2 (M72-2).
template <std::size_t channels>
constexpr auto words_like_max9672(const std::array<std::uint16_t, channels>& factory) {
  std::array<WordInfo, channels + 3> words{};
  for (std::size_t i = 0; i < channels; ++i) {
    words[i] = {gamma_names[i + 1], static_cast<std::uint8_t>(i), WordKind::gamma, {factory[i]}};
  }
  words[channels] = {"vcom", 0x12, WordKind::vcom, {0x193}};
  words[channels + 1] = {"vcommin", 0x18, WordKind::vcom_min, {0x10D}};
  words[channels + 2] = {"vcommax", 0x19, WordKind::vcom_max, {0x21A}};
  return words;
}

constexpr auto max9672_words = words_like_max9672<12>(
    {0x3B0, 0x361, 0x312, 0x2C4, 0x275, 0x226, 0x1D8, 0x189, 0x13A, 0x0EC, 0x09D, 0x04E});
constexpr auto max9673_words =
    words_like_max9672<14>({0x3BA, 0x376, 0x332, 0x2EE, 0x2AA, 0x265, 0x221, 0x1DD, 0x199, 0x155,
                            0x110, 0x0CC, 0x088, 0x044});
constexpr auto max9674_words =
    words_like_max9672<16>({0x3C2, 0x386, 0x34A, 0x30E, 0x2D2, 0x295, 0x259, 0x21D, 0x1E1, 0x1A5,
                            0x169, 0x12C, 0x0F0, 0x0B4, 0x078, 0x03C});

constexpr PartInfo ten_bit_part(Part part, Family family, std::string_view name,
                                std::span<const WordInfo> words) {
  const std::string_view datasheet =
      family == Family::max9665 ? "MAX9665-MAX9667 Rev 4" : "MAX9672-MAX9674 Rev 4";
  return {part, family, name, datasheet, Code{1023}, 300, millivolts(15'000), words};
}

constexpr std::array part_table{
    PartInfo{Part::max9660, Family::max9660, "max9660", "MAX9660 Rev 0", Code{127}, 30,
             millivolts(8'000), max9660_words},
    ten_bit_part(Part::max9665, Family::max9665, "max9665", max9665_words),
    ten_bit_part(Part::max9666, Family::max9665, "max9666", max9666_words),
    ten_bit_part(Part::max9667, Family::max9665, "max9667", max9667_words),
    ten_bit_part(Part::max9672, Family::max9672, "max9672", max9672_words),
    ten_bit_part(Part::max9673, Family::max9672, "max9673", max9673_words),
    ten_bit_part(Part::max9674, Family::max9672, "max9674", max9674_words),
};

constexpr detail::RegisterMap arrange(const PartInfo& part) {
  detail::RegisterMap map{&part};
  for (std::size_t word = 0; word < part.words.size(); ++word) {
    const WordKind kind = part.words[word].kind;
    const detail::WordSet bit = detail::only(word);
    map.all |= bit;
    if (kind == WordKind::gamma) map.gamma |= bit;
    if (kind == WordKind::vcom_min || kind == WordKind::vcom_max) map.window |= bit;
    if (kind == WordKind::vcom) map.vcom = word;
    if (kind == WordKind::vcom_min) map.vcom_min = word;
    if (kind == WordKind::vcom_max) map.vcom_max = word;

    map.last_address = part.words[word].address;
    map.by_address[map.last_address] = bit;
    if (part.family == Family::max9665) map.by_address[++map.last_address] = bit;
  }
  if (part.family == Family::max9672) map.last_address = 0x1E;
  return map;
}

constexpr auto map_table = [] {
  std::array<detail::RegisterMap, part_table.size()> maps{};
  std::transform(part_table.begin(), part_table.end(), maps.begin(), arrange);
  return maps;
}();

}  // namespace

std::span<const PartInfo> all_parts() { return part_table; }

const PartInfo& info(Part part) { return part_table.at(static_cast<std::size_t>(part)); }

const detail::RegisterMap& detail::register_map(Part part) {
  return map_table.at(static_cast<std::size_t>(part));
}

std::optional<std::size_t> find_word(Part part, std::string_view name) {
  const auto words = info(part).words;
  for (std::size_t word = 0; word < words.size(); ++word) {
    if (words[word].name == name) return word;
  }
  return std::nullopt;
}

Mtp factory_mtp(Part part) {
  Mtp mtp{};
  const auto words = info(part).words;
  for (std::size_t word = 0; word < words.size(); ++word) mtp[word].code = words[word].factory;
  return mtp;
}

std::uint8_t bus_address(const ChipConfig& chip) {
  if (chip.part < Part::max9672) return 0x4F;
  return chip.a0 ? 0x75 : 0x74;
}

ChipTimes chip_times(Family family, Corner corner) {
  using namespace std::chrono_literals;
  if (family == Family::max9660) return {10us, 500ms, 500ms};
  if (family == Family::max9672) return {250us, 31ms, 500ms};
  if (corner == Corner::typ) return {300us, 30ms, 400ms, 50us, 1ms};
  return {400us, 32ms, 450ms, 200us, 1ms};
}

Duration load_time(const ChipConfig& chip) {
  return chip_times(info(chip.part).family, chip.corner).load;
}

}  // namespace gammatwin
