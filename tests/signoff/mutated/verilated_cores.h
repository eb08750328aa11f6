#pragma once

#include <cstdlib>

#include "Vmax9660_mutated.h"
#include "Vmax9665_mutated.h"
#include "Vmax9672_mutated.h"
#include "tests/signoff/other_clocks.h"

/// Has the fault that the variable MUTANT names, if that is one of this core's.
template <typename Core>
struct Mutated : Core {
  explicit Mutated(VerilatedContext* context) : Core(context) {
    const char* number = std::getenv("MUTANT");
    this->mutant_i = number == nullptr ? 0 : std::atoi(number);
  }
};

using Vmax9660_12 = Mutated<Vmax9660_mutated>;
using Vmax9665_12 = Mutated<Vmax9665_mutated>;
using Vmax9672_12 = Mutated<Vmax9672_mutated>;
