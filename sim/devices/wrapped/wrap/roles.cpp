#include <fmt/format.h>

#include "sim/devices/wrapped/wrap/wiring.hpp"

namespace gammatwin::wrap {
namespace {

std::vector<Role> list_roles() {
  using enum Role::Kind;
  std::vector<Role> roles{
      {"clk", input, "(sys|core|wb)?_?(clk|clock)|[ahpm]clk", "the clock"},
      {"reset", input, "(sys|wb)?_?[ahps]?(rst|reset)|por", "DVDD is off", abi::dvdd_ok},
      {"scl", line, "scl", "SCL, as an input or an inout", abi::scl},
      {"sda", line, "sda", "SDA, as an input or an inout", abi::sda}};
  for (const std::string line_name : {"sda", "scl"}) {
    roles.push_back({line_name + "_out", output, line_name, "the level to drive; alone, 0 pulls"});
    roles.push_back({line_name + "_oe", output,
                     line_name + "_?(oe|padoe|en|out_?en|out_?enable|pull|pull_?(down|low)|pd|low|"
                                 "drive|drive_low|drv)",
                     "drive the line; alone, pull it"});
  }
  roles.insert(
      roles.end(),
      {{"dvdd_ok", input, "d?vdd_?(ok|good|on)", "DVDD is on", abi::dvdd_ok},
       {"avdd_on", input, "avdd_?(on|ok|good)", "AVDD is enough for the outputs", abi::avdd_on},
       {"avdd_burn", input, "avdd_?(burn|prog|mtp)(_ok)?", "AVDD is enough to burn",
        abi::avdd_burn},
       {"hot", input, "hot|over_?temp", "165 °C or more", abi::hot},
       {"cool", input, "cool", "150 °C or less", abi::cool},
       {"a0", input, "a0|addr0", "the A0 pin", abi::a0},
       {"ce", input, "ce", "the CE pin", abi::ce},
       {"ctl_low", input, "ctl_low?", "CTL is under 0.36 DVDD", abi::ctl_low},
       {"ctl_high", input, "ctl_hi(gh)?", "CTL is over 0.66 DVDD", abi::ctl_high},
       {"ctl_ramp", input, "ctl_ramp", "CTL is over DVDD + 0.5 V", abi::ctl_ramp},
       {"ctl_vpp", input, "ctl_vpp", "CTL is at 15 V or more", abi::ctl_vpp},
       {"outputs_on", output, "(outputs?|vcom)_(on|en)", "VCOM is driven", abi::outputs_on},
       {"gamma_on", code, "(gamma|gma)_(on|en)", "a bit for each gamma output that is driven"},
       {"vcom", code, "vcom(_code|_dac)?|dac(_code)?", "VCOM's code"},
       {"gamma", code, "(gamma|gma)(_codes?)?", "the gamma codes, the first lowest"}});
  for (std::size_t channel = 0; channel <= abi::most_gamma; ++channel) {
    roles.push_back({fmt::format("gma{}", channel), code,
                     fmt::format("(gamma|gma)_?{}(_code)?", channel), "one gamma code"});
  }
  return roles;
}

}  // namespace

const std::vector<Role>& all_roles() {
  static const std::vector<Role> roles = list_roles();
  return roles;
}

}  // namespace gammatwin::wrap
