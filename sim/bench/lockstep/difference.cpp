#include "sim/bench/lockstep/difference.hpp"

#include <fmt/format.h>

#include <array>

#include "cpp/text/quantity.hpp"

namespace gammatwin {
namespace {

bool holds_codes(const ChipState& state) {
  return state.phase == Phase::ready || state.phase == Phase::burning;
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
  return rtl.phase == model.phase && rtl.outputs_on == model.outputs_on && rtl.mtp == model.mtp &&
         (!holds_codes(rtl) || (rtl.registers == model.registers && rtl.dacs == model.dacs));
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
    if (!holds_codes(rtl) || !holds_codes(model)) continue;
    compare(name, "register", format_code(rtl.registers[i]), format_code(model.registers[i]));
    compare(name, "DAC", format_code(rtl.dacs[i]), format_code(model.dacs[i]));
  }
  return lines.empty() ? "the two differ in a word that the part does not have" : lines;
}

}  // namespace gammatwin
