/* The driver's HAL on two open-drain GPIO pins, at up to 100 kHz. These chips never stretch the
 * clock, so SCL is not read back. */
#ifndef BITBANG_H
#define BITBANG_H

#include "max96xx.h"

#ifdef __cplusplus
extern "C" {
#endif

struct bitbang_pins {
  void* context;
  void (*set_scl)(void* context, bool released);
  void (*set_sda)(void* context, bool released);
  bool (*get_sda)(void* context);
  void (*delay_us)(void* context, uint32_t microseconds);
  bool (*power_cycle)(void* context); /* as in max96xx_hal; may be NULL */
};

/* Both pins must be released to begin with. */
struct max96xx_hal bitbang_hal(struct bitbang_pins* pins);

#ifdef __cplusplus
}
#endif

#endif
