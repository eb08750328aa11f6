#include "sim/devices/wrapped/wrap/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <regex>

#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin::wrap {
namespace {

using Connection = Wiring::Connection;
using Direction = Port::Direction;

constexpr int gamma_bits = 10;

bool suits(const Role& role, Direction direction) {
  if (role.kind == Role::Kind::line) return direction != Direction::output;
  return direction == (role.kind == Role::Kind::input ? Direction::input : Direction::output);
}

/// Nothing unless the name is a usual one for the role, and then whether it says "active low".
std::optional<bool> polarity_in(const std::string& name, const Role& role) {
  // Affixes that tell the direction or the bus.
  const std::string before = "(?:(?:i|o|io|in|out|i2c|iic|smb|pad)_)*";
  const std::string after = "(?:_?(?:i|o|io|in|out|pad))*";
  const std::string usual = "(?:" + role.usual_names + ')';
  const auto matches = [&](const std::string& stem) {
    return std::regex_match(lower_case(name), std::regex(before + stem + after));
  };
  if (matches(usual)) return false;
  const bool is_tristate_control =
      role.name.ends_with("_oe") && matches(role.name.substr(0, 3) + "_t");
  if (is_tristate_control || matches(usual + "_?[nbl]") || matches("n_?" + usual)) return true;
  return std::nullopt;
}

/// "a=b" as its two sides.
std::pair<std::string, std::string> sides_of(const std::string& argument, const char* form) {
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == argument.size()) {
    throw InputError(fmt::format("{} must be written like {}", in_quotes(argument), form));
  }
  return {std::string(trimmed(argument.substr(0, equals))),
          std::string(trimmed(argument.substr(equals + 1)))};
}

template <typename Named>
std::vector<std::string> names_in(const Named& all) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const auto& one : all) names.push_back(one.name);
  return names;
}

class Wirer {
 public:
  explicit Wirer(std::span<const Port> ports) : ports_(ports), free_(ports.begin(), ports.end()) {}

  void connect(const std::string& argument) {
    const auto [given_role, port_name] = sides_of(argument, "--port reset_n=por_n");
    const Port port = take(port_name, "--port " + given_role);
    if (given_role == "none") return leave(port);
    // A role may itself be spelled in any of the usual ways: `rst_n`, `sda_t`.
    const Role* misfit = nullptr;
    for (const Role& role : all_roles()) {
      const std::optional<bool> inverted = polarity_in(given_role, role);
      if (!inverted) continue;
      if (suits(role, port.direction)) return add({&role, port, *inverted});
      misfit = &role;
    }
    if (misfit == nullptr) {
      throw InputError(fmt::format("--port: there is no role {}{}", in_quotes(given_role),
                                   suggest_or_list(given_role, names_in(all_roles()))));
    }
    constexpr std::array directions{"an input", "an output", "an inout"};
    throw InputError(fmt::format("--port {}: {} is {}, so it cannot be {}", given_role, port.name,
                                 directions.at(static_cast<std::size_t>(port.direction)),
                                 misfit->name));
  }

  void tie(const std::string& argument) {
    const auto [name, text] = sides_of(argument, "--tie test_mode=1");
    const Port port = take(name, "--tie");
    const std::optional<std::uint64_t> value = parse_integer(text);
    if (port.direction != Direction::input) throw InputError("--tie: " + name + " is no input");
    if (!value || static_cast<int>(std::bit_width(*value)) > port.bits) {
      throw InputError(fmt::format("--tie: {} needs a number that fits in {}, not {}", name,
                                   count_of(port.bits, "bit"), in_quotes(text)));
    }
    wiring_.ties.push_back({port, std::to_string(*value)});
  }

  Wiring finish() && {
    for (const Role& role : all_roles()) {
      if (wiring_.find(role.name) == nullptr) guess(role);
    }
    for (const Port& port : free_) leave(port);
    std::ranges::sort(wiring_.connections, {}, &Connection::role);
    check_whole();
    return std::move(wiring_);
  }

 private:
  void leave(const Port& port) {
    const bool is_tied = port.direction == Direction::input && port.elements == 0;
    is_tied ? wiring_.ties.push_back({port, "0"}) : wiring_.open.push_back(port);
  }

  Port take(const std::string& name, const std::string& option) {
    const auto found = std::ranges::find(free_, name, &Port::name);
    if (found != free_.end()) {
      Port port = *found;
      free_.erase(found);
      return port;
    }
    if (std::ranges::count(ports_, name, &Port::name) != 0) {
      throw InputError(fmt::format("{}: {} is already connected", option, name));
    }
    throw InputError(fmt::format("{}: the design has no port {}{}", option, in_quotes(name),
                                 suggest_or_list(name, names_in(ports_))));
  }

  /// Why the port's width does not suit the role, or nothing.
  static std::string_view width_needed(const Role& role, const Port& port) {
    constexpr int most = abi::most_gamma;
    if (role.name == "gamma") {
      const bool packed = port.elements == 0 && port.bits % gamma_bits == 0;
      const int count = packed ? port.bits / gamma_bits : port.elements;
      return count >= 1 && count <= most && (packed || port.bits <= most)
                 ? ""
                 : "ten bits for each of up to 16 channels";
    }
    if (role.kind == Role::Kind::code)
      return port.elements == 0 && port.bits <= most ? "" : "16 bits at most";
    return port.elements == 0 && port.bits == 1 ? "" : "one bit";
  }

  void add(const Connection& connection) {
    const auto& [role, port, inverted] = connection;
    if (const Connection* other = wiring_.find(role->name)) {
      throw InputError(fmt::format("both {} and {} could be {}; choose one with --port {}=NAME",
                                   other->port.name, port.name, role->name, role->name));
    }
    if (const std::string_view needed = width_needed(*role, port); !needed.empty()) {
      throw InputError(fmt::format(
          "{} has {}, and {} needs {}", port.name,
          count_of(static_cast<std::size_t>(port.bits) * std::max(port.elements, 1), "bit"),
          role->name, needed));
    }
    wiring_.connections.push_back(connection);
  }

  void guess(const Role& role) {
    std::erase_if(free_, [&](const Port& port) {
      if (!suits(role, port.direction) || !width_needed(role, port).empty()) return false;
      const std::optional<bool> inverted = polarity_in(port.name, role);
      if (inverted) add({&role, port, *inverted});
      return inverted.has_value();
    });
  }

  void check_whole() const {
    const auto has = [&](const char* role) { return wiring_.find(role) != nullptr; };
    const auto need = [&](bool is_there, const std::string& what, const char* role) {
      if (is_there) return;
      throw InputError(
          fmt::format("no port is known as {}; name it with --port {}=NAME. The ports are {}", what,
                      role, joined(names_in(ports_), ", ")));
    };
    for (const char* role : {"clk", "scl", "sda"}) need(has(role), role, role);
    const bool is_inout = wiring_.find("sda")->port.direction == Direction::inout;
    need(is_inout || has("sda_out") || has("sda_oe"), "the output that pulls SDA", "sda_oe");
    for (const auto& [one, other] : {std::pair{"ctl_low", "ctl_high"},
                                     {"ctl_high", "ctl_low"},
                                     {"ctl_ramp", "ctl_vpp"},
                                     {"ctl_vpp", "ctl_ramp"}}) {
      need(!has(one) || has(other), fmt::format("{}, which goes with {}", other, one), other);
    }
    if (wiring_.channels().size() > (has("gamma") ? 0 : abi::most_gamma)) {
      throw InputError("the gamma codes are either one port, gamma, or up to 16 such as gma1");
    }
  }

  std::span<const Port> ports_;
  std::vector<Port> free_;
  Wiring wiring_;
};

}  // namespace

const Connection* Wiring::find(std::string_view role) const {
  const auto found = std::ranges::find_if(
      connections, [&](const Connection& connection) { return connection.role->name == role; });
  return found == connections.end() ? nullptr : &*found;
}

std::vector<const Connection*> Wiring::channels() const {
  std::vector<const Connection*> found;
  for (const Connection& connection : connections) {
    if (connection.role->name.starts_with("gma")) found.push_back(&connection);
  }
  return found;
}

int Wiring::gamma_codes() const {
  const Connection* const all = find("gamma");
  if (all == nullptr) return static_cast<int>(channels().size());
  return all->port.elements != 0 ? all->port.elements : all->port.bits / gamma_bits;
}

Wiring wire(std::span<const Port> ports, const std::vector<std::string>& given,
            const std::vector<std::string>& ties) {
  Wirer wirer(ports);
  for (const std::string& argument : given) wirer.connect(argument);
  for (const std::string& argument : ties) wirer.tie(argument);
  return std::move(wirer).finish();
}

}  // namespace gammatwin::wrap
