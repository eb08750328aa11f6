#include "sim/bench/lockstep/difference.hpp"

#include <fmt/format.h>

#include <array>
#include <cstring>
#include <type_traits>

#include "cpp/text/quantity.hpp"

namespace gammatwin {
namespace {

/// `==`, but several times as fast as comparing element by element.
template <typename Array>
bool same_bytes(const Array& left, const Array& right) {
  static_assert(std::has_unique_object_representations_v<Array>);
  return std::memcmp(&left, &right, sizeof left) == 0;
}

std::string phase_text(Phase phase) {
  constexpr std::array names{"in reset", "loading", "ready", "burning"};
  return names.at(static_cast<std::size_t>(phase));
}

std::string mtp_text(MtpWord word) {
  return fmt::format("{} (burn count {})", format_code(word.code), word.burns);
}

}  // namespace

bool same_state(const ChipState& rtl, const ChipState& model) {
  if (rtl.phase != model.phase || rtl.outputs_on != model.outputs_on) return false;
  if (!same_bytes(rtl.mtp, model.mtp)) return false;
  if (!rtl.holds_codes()) return true;
  return same_bytes(rtl.registers, model.registers) && same_bytes(rtl.dacs, model.dacs);
}

std::string describe_difference(Part part, const ChipState& rtl, const ChipState& model) {
  std::string lines;
  const auto compare = [&](std::string_view name, std::string_view what, const std::string& left,
                           const std::string& right) {
    if (left == right) return;
    lines += fmt::format("{}{} {}: RTL {}, model {}", lines.empty() ? "" : "\n", name, what, left,
                         right);
  };
  compare("the", "chip", phase_text(rtl.phase), phase_text(model.phase));
  const std::span<const WordInfo> words = info(part).words;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view name = words[i].name;
    compare(name, "output", rtl.output(i) ? "on" : "off", model.output(i) ? "on" : "off");
    compare(name, "MTP", mtp_text(rtl.mtp[i]), mtp_text(model.mtp[i]));
    if (!rtl.holds_codes() || !model.holds_codes()) continue;
    compare(name, "register", format_code(rtl.registers[i]), format_code(model.registers[i]));
    compare(name, "DAC", format_code(rtl.dacs[i]), format_code(model.dacs[i]));
  }
  return lines.empty() ? "the two differ in a word that the part does not have" : lines;
}

}  // namespace gammatwin
