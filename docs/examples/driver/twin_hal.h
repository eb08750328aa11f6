/* The driver's HAL, and the bit-banged one's pins, on a gammatwin bench: for tests on the host. */
#ifndef TWIN_HAL_H
#define TWIN_HAL_H

#include <gammatwin/gammatwin.h>

#include "bitbang.h"
#include "max96xx.h"

#ifdef __cplusplus
extern "C" {
#endif

struct max96xx_hal twin_hal(gammatwin_bench* bench);
struct bitbang_pins twin_pins(gammatwin_bench* bench);

/* A free-running counter of microseconds. Each reading takes one. */
uint32_t twin_ticks_us(gammatwin_bench* bench);

#ifdef __cplusplus
}
#endif

#endif
