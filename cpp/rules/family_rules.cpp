#include "cpp/rules/family_rules.hpp"

#include <stdexcept>

namespace gammatwin {

const rules::FamilyRules& rules::rules_of(Family family) {
  switch (family) {
    case Family::max9660:
      return max9660_rules();
    case Family::max9665:
      return max9665_rules();
    case Family::max9672:
      return max9672_rules();
  }
  throw std::out_of_range("no such family");
}

std::string_view section_of(Rule rule, Family family) {
  return rules::rules_of(family).section(rule);
}

std::string_view section_of(OpenPoint point, Family family) {
  return rules::rules_of(family).section(point);
}

}  // namespace gammatwin
