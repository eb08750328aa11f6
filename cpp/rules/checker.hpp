#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cpp/bus/observer.hpp"
#include "cpp/rules/finding.hpp"

namespace gammatwin {

struct CheckerOptions {
  std::vector<ChipConfig> chips;
  std::vector<std::optional<Mtp>> mtp{};  ///< by chip, at the start; factory values where missing
  std::vector<std::string> allowed{};     ///< rules that raise nothing
};

/// Judges a host by the datasheets. It keeps a model of its own for each chip, and goes by the
/// answers on the wire, so it serves a bench, a recording and a board alike.
class Checker : public Observer {
 public:
  explicit Checker(CheckerOptions options);

  /// Findings raised from now on cite this line of this file. Cheap; `file` outlives the call.
  void set_origin(const std::string* file, int line);

  /// The run is over: raises what only its end shows, such as a write that was never repeated.
  void finish(Time time);

  const std::vector<Finding>& findings() const;
};

}  // namespace gammatwin
