#include "sim/devices/rtl/fixed_point.hpp"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <mutex>
#include <stdexcept>
#include <string_view>

namespace gammatwin {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

/// The signal's path in the Verilog, or nothing for one of Verilator's temporaries.
std::string signal_path(std::string name) {
  replace_all(name, "__Vcellout__", "");
  if (name.find("__V") != std::string::npos) return {};
  replace_all(name, "__DOT__", ".");
  return name;
}

}  // namespace

void FixedPointCheck::undo() {
  changed_.clear();
  for (const ModelState::Variable& variable : state_.variables) {
    const std::span now = state_.bytes.subspan(variable.offset, variable.size);
    if (std::memcmp(now.data(), &before_[variable.offset], now.size()) == 0) continue;
    const std::string path = signal_path(variable.name);
    if (!path.empty()) changed_.append(changed_.empty() ? "" : ", ").append(path);
  }
  std::ranges::copy(before_, state_.bytes.begin());
}

void report_false_quiet(const std::string& signals) {
  const std::string message =
      "the RTL changes " + signals +
      " while its quiet_o says that it is idle. Hold quiet_o at 0 then, or count with "
      "max96xx_timer (docs/cores.md)";
  if (std::getenv("GAMMATWIN_STRICT_QUIET") != nullptr) throw std::logic_error(message);
  static std::once_flag warned;
  std::call_once(warned, [&] {
    std::cerr << "warning: " << message << ". Those cycles are all clocked, which is slow\n";
  });
}

}  // namespace gammatwin
