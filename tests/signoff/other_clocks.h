#pragma once

#include "Vmax9660_100.h"
#include "Vmax9660_48.h"
#include "Vmax9665_100.h"
#include "Vmax9665_48.h"
#include "Vmax9672_100.h"
#include "Vmax9672_48.h"
