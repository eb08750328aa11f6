#include "sim/devices/wrapped/wrap/ports.hpp"

#include <regex>

#include "cpp/text/strings.hpp"

namespace gammatwin::wrap {
namespace {

/// Verilator writes a character that C++ forbids as `__0` and two hex digits.
std::string verilog_name(std::string name) {
  if (name.starts_with("__SYM__")) name.erase(0, name.find("__", 2) + 2);
  for (std::size_t at = 0; (at = name.find("__0", at)) != std::string::npos; ++at) {
    name.replace(at, 5, 1, static_cast<char>(std::stoi(name.substr(at + 3, 2), nullptr, 16)));
  }
  return name;
}

}  // namespace

std::vector<Port> ports_in(std::string_view header) {
  using enum Port::Direction;
  // VL_IN8(&clk,0,0);  VL_OUT16((&gamma)[16],9,0);  VlUnpacked<SData/*9:0*/, 16> &gamma;
  static const std::regex plain(
      R"(VL_(IN|OUT|INOUT)\w*?\(\(?&(\w+)(?:\)\[(\d+)\])?,(\d+),(\d+).*)");
  static const std::regex array(R"(VlUnpacked<\w+/\*(\d+):(\d+)\*/, (\d+)> ?& ?(\w+);)");
  std::vector<Port> ports;
  for (const std::string_view text : split(header, "\n")) {
    const std::string line(trimmed(text));
    std::smatch found;
    const auto number = [&](int group) {
      return found[group].matched ? std::stoi(found[group]) : 0;
    };
    if (std::regex_match(line, found, plain)) {
      const auto direction = line.starts_with("VL_INOUT") ? inout
                             : found[1] == "IN"           ? input
                                                          : output;
      ports.push_back({verilog_name(found[2]), direction, number(4) - number(5) + 1, number(3)});
    } else if (std::regex_match(line, found, array)) {
      // This form hides the direction. Only outputs are of use as arrays.
      ports.push_back({verilog_name(found[4]), output, number(1) - number(2) + 1, number(3)});
    }
  }
  return ports;
}

}  // namespace gammatwin::wrap
