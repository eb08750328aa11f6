#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <vector>

#include "cpp/scenario/scenario.hpp"
#include "sim/devices/bench_options.hpp"

namespace gammatwin::test {

enum class Sweep : std::uint8_t {
  lock_step,  ///< at 12 MHz, for the longest cases
  engines,    ///< also the model alone and the RTL alone
  clocks,     ///< also at 48 and 100 MHz
  phases,     ///< also over the phases of all three clocks
};

std::vector<BenchOptions> benches(const std::vector<ChipConfig>& chips, Sweep sweep);

struct Trial {
  Sweep sweep = Sweep::engines;
  std::optional<Mtp> mtp{};  ///< of the first chip
  bool grey = false;         ///< lock step may leave some of it unjudged (BUS-11)
};

/// Fails the test unless the scenario expects something and passes on every bench.
void check_passes(const Scenario& scenario, const Trial& trial);

/// A scenario that a test writes, for cases that come by the hundred.
class Script {
 public:
  explicit Script(const std::string& chip) : chip_(chip), text_("chip " + chip + '\n') {}

  template <typename... Arguments>
  void add(fmt::format_string<Arguments...> lines, Arguments&&... arguments) {
    text_ += fmt::format(lines, std::forward<Arguments>(arguments)...) + '\n';
  }

  Scenario scenario() const;
  void check(const Trial& trial = {}) const { check_passes(scenario(), trial); }

 private:
  std::string chip_;
  std::string text_;
};

}  // namespace gammatwin::test
