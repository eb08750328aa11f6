// WIN-1 to WIN-3.

#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {

void add_window_checks(Checks& checks) {
  using enum Ground;
  const RegisterMap& map = checks.subject().map;
  // VCOM stays inside the window while that changes.
  const auto narrow = [&](Check& check, std::uint16_t low, std::uint16_t high) -> Check& {
    check.relies_on(window).write(map.vcom, {0x180});
    return check.write(map.vcom_min, {low}).write(map.vcom_max, {high});
  };
  const auto try_codes = [&](Check& check, std::initializer_list<int> codes) {
    for (const int code : codes)
      check.write(map.vcom, {static_cast<std::uint16_t>(code)}).read_vcom();
  };

  checks.describe({"WIN-1", "VCOM is kept inside the window"});
  for (const auto& [low, high] : {std::pair{0x155, 0x2AA}, {0x0AA, 0x1D5}, {0x100, 0x2FF}}) {
    Check& check = checks.add().proves(window);
    narrow(check, static_cast<std::uint16_t>(low), static_cast<std::uint16_t>(high));
    try_codes(check, {low - 1, high + 1, low, high, low + 1, high - 1, 0, 0x3FF});
  }
  try_codes(narrow(checks.add(), 0, 0x3FF), {0, 0x3FF});
  try_codes(narrow(checks.add(), 0x1C0, 0x140), {0x100, 0x180});
  if (checks.subject().family.has_ctl) {
    for (const char* const level : {"high", "low"}) {
      Check& check = narrow(add_ctl_check(checks), 0x17F, 0x181);
      check.play("wait 20us\nrepeat 3\nctl {} 250us\nwait 200us\nend", level).read_vcom();
    }
  }

  checks.describe({"WIN-2", "a new limit applies to the next code"});
  Check& changes = narrow(checks.add(), 0x140, 0x1C0).read_vcom();
  try_codes(changes, {0x300});
  try_codes(changes.write(map.vcom_max, {0x2C0}).read_vcom(), {0x300});
  narrow(checks.add(), 0x140, 0x160).read_vcom();

  checks.describe({"WIN-3", "loads pass VCOM unchanged"});
  narrow(checks.add().burn_vcom(0), 0x100, 0x220).load_vcom().read_vcom();
  narrow(checks.add().burn_vcom(0), 0x17F, 0x181).load_vcom().read_vcom();
}

}  // namespace gammatwin::conform
