#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <gammatwin/internal/register_map.hpp>

#include "cpp/rules/catalogue.hpp"
#include "cpp/rules/open_points.hpp"

namespace gammatwin::rules {

class CheckedChip;

/// A burn, and how a host asks for it.
struct BurnCommand {
  WordSet words;
  std::string how;  ///< "MOV operand 0x23"
};

/// What the checker knows of one family beyond its `FamilyInfo`.
class FamilyRules {
 public:
  virtual ~FamilyRules() = default;

  /// The datasheet's section, or nothing if the rule does not apply to the family. `open-point`
  /// and `evidence` have none: they cite that of their point.
  virtual std::string_view section(Rule rule) const = 0;
  /// The same for an open point.
  virtual std::string_view section(OpenPoint point) const = 0;

  /// Adds the checks that not every family has.
  virtual void add_checks(CheckedChip& chip) const = 0;

  /// The smallest burn that stores all of `words`, which are not none.
  virtual BurnCommand smallest_burn(const CheckedChip& chip, WordSet words) const = 0;

  /// For a host that burns where it probably means a volatile write: the likely slip.
  virtual std::string_view burn_slip() const = 0;

  /// A real chip has refused a data byte that the model takes: the open point that would explain
  /// it. `previous` is the byte before it in the message.
  virtual std::optional<OpenPoint> explain_refusal(const CheckedChip& chip,
                                                   std::uint8_t previous) const = 0;
};

const FamilyRules& max9660_rules();
const FamilyRules& max9665_rules();
const FamilyRules& max9672_rules();

const FamilyRules& rules_of(Family family);

}  // namespace gammatwin::rules
