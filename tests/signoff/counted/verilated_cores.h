#pragma once

#include <verilated_cov.h>

#include "Vmax9660_counted.h"
#include "Vmax9665_counted.h"
#include "Vmax9672_counted.h"
#include "tests/signoff/coverage_points.hpp"
#include "tests/signoff/other_clocks.h"

/// A context keeps pointers to the counters of every core it has seen, so each core needs its own.
struct OwnContext {
  OwnContext() { own.threads(1); }
  VerilatedContext own;
};

template <typename Core>
struct Counted : private OwnContext, Core {
  explicit Counted(VerilatedContext* /*shared*/) : Core(&own) {}
  ~Counted() override {
    own.coveragep()->forcePerInstance(true);
    gammatwin::test::add_coverage([&](const char* path) { own.coveragep()->write(path); });
  }
};

using Vmax9660_12 = Counted<Vmax9660_counted>;
using Vmax9665_12 = Counted<Vmax9665_counted>;
using Vmax9672_12 = Counted<Vmax9672_counted>;
