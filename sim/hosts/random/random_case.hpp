#pragma once

#include <functional>

#include "cpp/scenario/scenario.hpp"

namespace gammatwin {

/// What the cases are drawn from. Whatever is not set here is chosen for each case.
struct CaseSpace {
  std::uint64_t seed = 1;
  std::vector<Part> parts{};  ///< all if empty
  std::optional<Corner> corner{};
  std::optional<Undefined> undefined{};
  std::optional<int> clock_mhz{};
  std::optional<bool> a0{};
  bool alone = false;  ///< no further chip joins the first
  int episodes = 400;
  /// Is shown the case after each episode, which is taken back if it says no.
  std::function<bool(const Scenario&)> admits{};
};

struct RandomCase {
  Scenario scenario;
  int clock_mhz;
};

/// The case with this number, which depends on nothing but the arguments. Cases take the parts in
/// turn; some put further chips on the bus.
RandomCase random_case(const CaseSpace& space, std::uint64_t number);

}  // namespace gammatwin
