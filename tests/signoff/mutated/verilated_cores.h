#pragma once

#include "Vmax9660_mutated.h"
#include "Vmax9665_mutated.h"
#include "Vmax9672_mutated.h"
#include "tests/signoff/other_clocks.h"

using Vmax9660_12 = Vmax9660_mutated;
using Vmax9665_12 = Vmax9665_mutated;
using Vmax9672_12 = Vmax9672_mutated;
