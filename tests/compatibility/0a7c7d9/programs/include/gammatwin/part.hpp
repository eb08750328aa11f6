#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include <gammatwin/units.hpp>

namespace gammatwin {

enum class Part : std::uint8_t { max9660, max9665, max9666, max9667, max9672, max9673, max9674 };

/// Parts that share a datasheet, named after the first of them.
enum class Family : std::uint8_t { max9660, max9665, max9672 };

enum class WordKind : std::uint8_t { gamma, vcom, vcom_min, vcom_max };

/// One register, and the MTP word behind it.
struct WordInfo {
  std::string_view name;  ///< as in the register map, in lower case: "gma3", "vcommin"
  std::uint8_t address;   ///< the pointer value that selects it (its high byte on the MAX9665-7)
  WordKind kind;
  Code factory;
};

/// The MAX9674 has the most: 16 gamma channels, VCOM and the two limits.
inline constexpr std::size_t max_words = 19;

struct PartInfo {
  Part part;
  Family family;
  std::string_view name;       ///< "max9674"
  std::string_view datasheet;  ///< "MAX9672-MAX9674 Rev 4"
  Code full_scale;
  int rated_burns;
  Voltage burn_supply;  ///< the least AVDD at which a burn is stored
  /// In address order. Every per-word array in this library is indexed like this list.
  std::span<const WordInfo> words;
};

std::span<const PartInfo> all_parts();
const PartInfo& info(Part part);

/// The index in `info(part).words` of the word with this lower-case name.
std::optional<std::size_t> find_word(Part part, std::string_view name);

/// Which column of the datasheet's times applies. A driver must survive `max`.
enum class Corner : std::uint8_t { max, typ };

/// What bits read as where the datasheet leaves them undefined.
enum class Undefined : std::uint8_t { zeros, ones };

/// The resistors around a MAX9660, in ohms.
struct Divider {
  std::int32_t r1 = 35'000;
  std::int32_t r2 = 35'000;
  std::int32_t rset = 7'000;
  bool operator==(const Divider&) const = default;
};

/// One chip as it is fitted to a board.
struct ChipConfig {
  Part part = Part::max9674;
  bool a0 = false;
  Corner corner = Corner::max;
  Undefined undefined = Undefined::zeros;
  Divider divider{};
  bool operator==(const ChipConfig&) const = default;
};

/// The 7-bit address that the chip answers to.
std::uint8_t bus_address(const ChipConfig& chip);

/// The times of one family in one corner. Zero where the family has no such thing.
struct ChipTimes {
  Duration load;          ///< from DVDD coming up until the address is acknowledged
  Duration word_burn;     ///< for each word of a burn
  Duration full_burn;     ///< for a burn of every word, which is the longest
  Duration ctl_pulse{};   ///< the shortest CTL pulse that counts
  Duration ce_startup{};  ///< from CE rising until CTL is heard
};

ChipTimes chip_times(Family family, Corner corner);

/// How long the chip refuses its address after DVDD comes up.
Duration load_time(const ChipConfig& chip);

}  // namespace gammatwin
