#include "sim/devices/wrapped/wrap/shell.hpp"

#include <fmt/format.h>

#include "cpp/text/strings.hpp"

namespace gammatwin::wrap {
namespace {

// An inout has to be told the wire's level and yet show whether it pulls, even while the host pulls
// too. Only from a module between the two does Verilator see the design's driver alone.
constexpr const char* shell_form = R"(
module {shell} (input wire clk, input wire [15:0] inputs, output wire [319:0] outputs);
  wire scl, sda;
  pullup (scl);
  pullup (sda);
  assign scl = inputs[{scl}] ? 1'bz : 1'b0;
  assign sda = inputs[{sda}] ? 1'bz : 1'b0;
  {shell}_pads pads (.clk(clk), .inputs(inputs), .outputs(outputs), .scl(scl), .sda(sda));
endmodule

module {shell}_pads (input wire clk, input wire [15:0] inputs, output wire [319:0] outputs,
    inout wire scl, inout wire sda);
{wires}
  {top} {parameters} chip ({connections});
  assign outputs = {{{gamma}, 16'({vcom}), 16'({gamma_on}), 28'd0, {on},
      1'(({pulls_scl}) || ({raises_scl})), 1'({raises_sda}), 1'({pulls_sda})}};
endmodule
)";

class ShellWriter {
 public:
  explicit ShellWriter(const Wiring& wiring) : wiring_(wiring) {}

  /// What the port is connected to.
  static std::string net_of(const Wiring::Connection& connection) {
    const auto& [role, port, inverted] = connection;
    if (port.direction == Port::Direction::output) return "from_" + role->name;
    if (port.direction == Port::Direction::inout) return role->name;
    const std::string net = role->signal ? fmt::format("inputs[{}]", int{*role->signal}) : "clk";
    return inverted != (role->name == "reset") ? '!' + net : net;
  }

  /// An output's value, active high, or `otherwise` if the design has none.
  std::string value_of(const std::string& role, const char* otherwise = "1'b0") const {
    const Wiring::Connection* const connection = wiring_.find(role);
    if (connection == nullptr) return otherwise;
    return connection->inverted ? "{~" + net_of(*connection) + '}' : net_of(*connection);
  }

  std::string pulls(const std::string& line) const {
    if (is_inout(line)) return fmt::format("{0} !== 1'bz && !{0}", line);
    const bool has_level = wiring_.find(line + "_out") != nullptr;
    return fmt::format("{} && !{}", value_of(line + "_oe", has_level ? "1'b1" : "1'b0"),
                       value_of(line + "_out"));
  }

  std::string raises(const std::string& line, abi::Port bit) const {
    if (is_inout(line)) return fmt::format("{} && !inputs[{}]", line, int{bit});
    return fmt::format("{} && {}", value_of(line + "_oe"), value_of(line + "_out"));
  }

  /// All sixteen channels, the last first.
  std::string gamma() const {
    const Wiring::Connection* const all = wiring_.find("gamma");
    std::vector<std::string> codes;
    for (int channel = abi::most_gamma - 1; channel >= 0; --channel) {
      std::string code = "0";
      if (channel < wiring_.gamma_codes()) {
        code = all == nullptr            ? value_of(wiring_.channels()[channel]->role->name)
               : all->port.elements != 0 ? fmt::format("from_gamma[{}]", channel)
                                         : fmt::format("from_gamma[{} +: 10]", 10 * channel);
      }
      codes.push_back(fmt::format("16'({})", code));
    }
    return joined(codes, ", ");
  }

 private:
  bool is_inout(const std::string& line) const {
    return wiring_.find(line)->port.direction == Port::Direction::inout;
  }

  const Wiring& wiring_;
};

}  // namespace

std::string shell_around(const std::string& top, const std::vector<std::string>& parameters,
                         const Wiring& wiring) {
  // An escaped name may be anything.
  const auto binding = [](std::string_view name, std::string_view value) {
    return fmt::format(".\\{} ({})", name, value);
  };
  std::string wires;
  std::vector<std::string> connections;
  for (const Wiring::Connection& connection : wiring.connections) {
    const Port& port = connection.port;
    connections.push_back(binding(port.name, ShellWriter::net_of(connection)));
    if (port.direction != Port::Direction::output) continue;
    wires += fmt::format("  wire [{}:0] {}{};\n", port.bits - 1, ShellWriter::net_of(connection),
                         port.elements != 0 ? fmt::format(" [{}]", port.elements) : "");
  }
  for (const auto& [port, value] : wiring.ties) {
    connections.push_back(binding(port.name, fmt::format("{}'d{}", port.bits, value)));
  }
  std::vector<std::string> overrides;
  for (const std::string& parameter : parameters) {
    const std::size_t equals = parameter.find('=');
    overrides.push_back(binding(parameter.substr(0, equals), parameter.substr(equals + 1)));
  }

  const ShellWriter writer(wiring);
  using fmt::arg;
  return fmt::format(
      shell_form, arg("shell", shell_name), arg("scl", int{abi::scl}), arg("sda", int{abi::sda}),
      arg("wires", wires), arg("top", top),
      arg("parameters", overrides.empty() ? "" : "#(" + joined(overrides, ", ") + ')'),
      arg("connections", joined(connections, ", ")), arg("gamma", writer.gamma()),
      arg("vcom", writer.value_of("vcom")), arg("gamma_on", writer.value_of("gamma_on")),
      arg("on", writer.value_of("outputs_on")), arg("pulls_scl", writer.pulls("scl")),
      arg("raises_scl", writer.raises("scl", abi::scl)), arg("pulls_sda", writer.pulls("sda")),
      arg("raises_sda", writer.raises("sda", abi::sda)));
}

}  // namespace gammatwin::wrap
