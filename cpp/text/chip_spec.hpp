#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gammatwin/part.hpp>

/// Chips as users name them. The parsers throw `InputError`, and leave the place to the caller.
namespace gammatwin {

/// "max9674", "9674" or an ordering code such as "MAX9674ETI+T".
Part parse_part(std::string_view name);

/// A part, then settings after commas or spaces: `a0=1`, `corner=typ`, `undefined=ones`, and for a
/// MAX9660 `r1=35k`, `r2=35k`, `rset=7k`. A label is a spec too. What the spec leaves unsaid comes
/// from `defaults`.
ChipConfig parse_chip_spec(std::string_view spec, const ChipConfig& defaults = {});

/// "max9674,a0=1": names each setting that differs from the default.
std::string format_chip_spec(const ChipConfig& chip, char separator = ',');

/// "max9674@0x74"
std::string chip_label(const ChipConfig& chip);

/// "0x74" and, if the part has an A0 pin, "0x75".
std::vector<std::string> bus_addresses(Part part);

/// "0x1f0", with as many digits as the part's full scale.
std::string format_part_code(Part part, Code code);

/// Throws if two of the chips answer to one address.
void check_addresses(std::span<const ChipConfig> chips);

}  // namespace gammatwin
