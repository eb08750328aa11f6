#pragma once

#include <functional>

#include "cpp/scenario/scenario.hpp"
#include "sim/devices/bench_options.hpp"

namespace gammatwin {

using Fails = std::function<bool(const Scenario&)>;

/// A scenario that still `fails`, and no longer would without any one of its lines, chips,
/// messages or last bytes. It must have no loops.
Scenario shrink(Scenario scenario, const Fails& fails);

/// Whether the device under test is to blame for a failure: it differs from the model, or misses
/// an expectation that the model meets. `options` lacks only the chips.
bool device_fails(const Scenario& scenario, BenchOptions options);

}  // namespace gammatwin
