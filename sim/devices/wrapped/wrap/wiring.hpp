#pragma once

#include <optional>
#include <span>

#include "sim/devices/wrapped/abi.hpp"
#include "sim/devices/wrapped/wrap/ports.hpp"

namespace gammatwin::wrap {

/// What a port can be to the bench.
struct Role {
  enum class Kind : std::uint8_t { input, line, output, code };

  std::string name;  ///< as for --port, where `_n` after it means active low
  Kind kind;
  std::string usual_names;  ///< a regular expression for a port's name, less its affixes
  std::string meaning;
  std::optional<abi::Port> signal{};
};

const std::vector<Role>& all_roles();

/// Which port plays which role.
struct Wiring {
  struct Connection {
    const Role* role;
    Port port;
    bool inverted;
  };
  struct Tie {
    Port port;
    std::string value;  ///< in Verilog
  };

  std::vector<Connection> connections;  ///< in the order of `all_roles`
  std::vector<Tie> ties;                ///< every other input
  std::vector<Port> open;               ///< every other port

  const Connection* find(std::string_view role) const;
  /// Those of the roles `gma0` to `gma16`.
  std::vector<const Connection*> channels() const;
  /// How many gamma outputs show their code.
  int gamma_codes() const;
};

/// `given` are the values of --port, "reset_n=por_n", and `ties` those of --tie, "test=1". The
/// other ports are found by their names. Throws `InputError`.
Wiring wire(std::span<const Port> ports, const std::vector<std::string>& given,
            const std::vector<std::string>& ties);

}  // namespace gammatwin::wrap
