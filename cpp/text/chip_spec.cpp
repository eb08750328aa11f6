#include "cpp/text/chip_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <set>

#include <gammatwin/internal/family.hpp>

#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin {
namespace {

struct Resistor {
  std::string_view name;
  decltype(&Divider::r1) ohms;
};

constexpr std::array resistors{Resistor{"r1", &Divider::r1}, Resistor{"r2", &Divider::r2},
                               Resistor{"rset", &Divider::rset}};

bool has_a0(Part part) { return family_of(part).has_a0; }
bool has_divider(Part part) { return family_of(part).has_divider; }

std::vector<std::string> parts_with_divider() {
  std::vector<std::string> names;
  for (const PartInfo& part : all_parts()) {
    if (has_divider(part.part)) names.emplace_back(part.name);
  }
  return names;
}

/// Whether `value` is the second of a setting's two values.
bool is_second(const std::string& key, const std::string& value,
               const std::vector<std::string>& values) {
  if (std::ranges::count(values, value) == 0) {
    throw InputError(
        fmt::format("{} cannot be {}; use {}", key, in_quotes(value), alternatives(values)));
  }
  return value == values[1];
}

void apply_setting(const std::string& key, const std::string& value, ChipConfig& chip) {
  const auto resistor = std::ranges::find(resistors, key, &Resistor::name);
  if (key == "a0") {
    chip.a0 = is_second(key, value, {"0", "1"});
    if (chip.a0 && !has_a0(chip.part)) {
      throw InputError(fmt::format("the {} has no A0 pin; drop a0=1", info(chip.part).name));
    }
  } else if (key == "corner") {
    chip.corner = is_second(key, value, {"max", "typ"}) ? Corner::typ : Corner::max;
  } else if (key == "undefined") {
    chip.undefined = is_second(key, value, {"zeros", "ones"}) ? Undefined::ones : Undefined::zeros;
  } else if (resistor == resistors.end()) {
    throw InputError("unknown chip setting " + in_quotes(key) +
                     suggest_or_list(key, {"a0", "corner", "undefined", "r1", "r2", "rset"}));
  } else if (!has_divider(chip.part)) {
    throw InputError(fmt::format("only the {} has resistors to set; drop {}",
                                 alternatives(parts_with_divider()), key));
  } else {
    chip.divider.*resistor->ohms = parse_resistance(value);
  }
}

void apply_address(std::string_view text, ChipConfig& chip) {
  for (const bool a0 : {false, has_a0(chip.part)}) {
    chip.a0 = a0;
    if (parse_integer(text) == bus_address(chip)) return;
  }
  throw InputError(fmt::format("the {} cannot be at {}; its 7-bit address is {}",
                               info(chip.part).name, in_quotes(text),
                               alternatives(bus_addresses(chip.part))));
}

/// The part, then each `key=value`, with the spaces of "r1 = 35 k" closed up.
std::vector<std::string> spec_fields(std::string_view spec) {
  std::vector<std::string> fields;
  const std::vector<std::string_view> words = split(spec, ", \t");
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool is_unit = fields.size() > 1 && fields.back().starts_with('r') &&
                         words[i].find('=') == std::string_view::npos &&
                         (i + 1 == words.size() || !words[i + 1].starts_with('='));
    if (fields.empty() || !(is_unit || fields.back().ends_with('=') || words[i].starts_with('='))) {
      fields.emplace_back();
    }
    // A decimal comma is no separator.
    if (is_unit && words[i].data()[-1] == ',') fields.back() += ',';
    fields.back() += lower_case(words[i]);
  }
  return fields;
}

}  // namespace

Part parse_part(std::string_view name) {
  std::string text = lower_case(trimmed(name));
  if (text.starts_with("96")) text.insert(0, "max");
  // After the number, an ordering code gives the temperature range, the package and the packing.
  const std::string base = text.substr(0, text.find_first_not_of("0123456789", 3));
  const bool well_formed =
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyz+-/#", base.size()) == std::string::npos;
  std::vector<std::string> names;
  for (const PartInfo& part : all_parts()) {
    if (part.name == base && well_formed) return part.part;
    names.emplace_back(part.name);
  }
  throw InputError("unknown chip " + in_quotes(name) +
                   suggest_or_list(base.size() > 3 ? base : text, names));
}

ChipConfig parse_chip_spec(std::string_view spec, const ChipConfig& defaults) {
  const std::vector<std::string> fields = spec_fields(spec);
  const std::string_view label = fields.empty() ? std::string_view{} : fields.front();
  const std::size_t at = label.find('@');
  ChipConfig chip = defaults;
  chip.part = parse_part(label.substr(0, at));
  chip.a0 = chip.a0 && has_a0(chip.part);
  if (!has_divider(chip.part)) chip.divider = {};

  std::set<std::string> given;
  if (at != std::string_view::npos) {
    apply_address(label.substr(at + 1), chip);
    given.insert("a0");
  }
  for (const std::string& field : std::span{fields}.subspan(1)) {
    const std::size_t equals = field.find('=');
    if (equals == std::string::npos) {
      throw InputError(in_quotes(field) +
                       " is not a setting like a0=1; each chip needs its own line or --chip");
    }
    const std::string key = field.substr(0, equals);
    if (!given.insert(key).second) throw InputError(key + " is given twice; keep one");
    apply_setting(key, field.substr(equals + 1), chip);
  }
  return chip;
}

std::string format_chip_spec(const ChipConfig& chip, char separator) {
  std::vector<std::string> fields{std::string{info(chip.part).name}};
  if (chip.a0 && has_a0(chip.part)) fields.emplace_back("a0=1");
  for (const auto& [name, ohms] : resistors) {
    if (!has_divider(chip.part) || chip.divider.*ohms == Divider{}.*ohms) continue;
    fields.push_back(fmt::format("{}={}", name, spell_resistance(chip.divider.*ohms)));
  }
  if (chip.corner == Corner::typ) fields.emplace_back("corner=typ");
  if (chip.undefined == Undefined::ones) fields.emplace_back("undefined=ones");
  return joined(fields, {&separator, 1});
}

std::string chip_label(const ChipConfig& chip) {
  return fmt::format("{}@{}", info(chip.part).name, format_byte(bus_address(chip)));
}

std::vector<std::string> bus_addresses(Part part) {
  std::vector<std::string> addresses{format_byte(bus_address({.part = part}))};
  if (has_a0(part)) addresses.push_back(format_byte(bus_address({.part = part, .a0 = true})));
  return addresses;
}

std::string format_part_code(Part part, Code code) {
  const auto digits = (std::bit_width(info(part).full_scale.value) + 3) / 4;
  return fmt::format("0x{:0{}x}", code.value, digits);
}

void check_addresses(std::span<const ChipConfig> chips) {
  for (const ChipConfig& chip : chips) {
    const ChipConfig& first = *std::ranges::find(chips, bus_address(chip), bus_address);
    if (&first == &chip) continue;
    throw InputError(fmt::format(
        "the {} and the {} both answer to {}; {}", info(first.part).name, info(chip.part).name,
        format_byte(bus_address(chip)),
        has_a0(chip.part) ? "give one a0=0 and one a0=1" : "a bus can hold only one of them"));
  }
}

}  // namespace gammatwin
