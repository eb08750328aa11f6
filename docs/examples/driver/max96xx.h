/* A driver for the MAX9660, MAX9665-MAX9667 and MAX9672-MAX9674, in C99 with no heap and no OS.
 * To port it, copy this file and max96xx.c, and fill in a max96xx_hal. */
#ifndef MAX96XX_H
#define MAX96XX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct max96xx_hal {
  void* context; /* passed to the three calls */

  /* START, write `out`, repeated START, read `in`, STOP. A part of size 0 is left out.
   * False if a byte was refused or the bus failed. It must not retry by itself. */
  bool (*transfer)(void* context, uint8_t address, const uint8_t* out, size_t out_size, uint8_t* in,
                   size_t in_size);

  /* Waits at least this long. */
  void (*delay_us)(void* context, uint32_t microseconds);

  /* Takes AVDD and DVDD down and brings DVDD, then AVDD, back up. May be NULL: it is used only
   * for the MAX9660, which shows what it has stored at power-up and in no other way. */
  bool (*power_cycle)(void* context);
};

/* NOLINTNEXTLINE(performance-enum-size): C99 cannot choose the size */
enum max96xx_part { MAX9660, MAX9665, MAX9666, MAX9667, MAX9672, MAX9673, MAX9674 };

struct max96xx {
  struct max96xx_hal hal;
  enum max96xx_part part;
  bool a0; /* the address pin of the MAX9672-MAX9674 */
};

#define MAX96XX_MAX_GAMMA 16

/* 10-bit codes. The MAX9660 has only `vcom`, with 7 bits. Fields that a part lacks are ignored. */
struct max96xx_settings {
  uint16_t gamma[MAX96XX_MAX_GAMMA]; /* in register order */
  uint16_t vcom;
  uint16_t vcom_min;
  uint16_t vcom_max;
};

/* NOLINTNEXTLINE(performance-enum-size): C99 cannot choose the size */
enum max96xx_status {
  MAX96XX_OK,
  MAX96XX_INVALID,     /* a code is too large, or VCOM is outside its window; nothing was sent */
  MAX96XX_NO_ANSWER,   /* for longer than any burn takes */
  MAX96XX_NOT_WRITTEN, /* the registers read back different */
  MAX96XX_NOT_STORED,  /* low AVDD, lost power, or memory that is worn out or full */
  MAX96XX_UNVERIFIED,  /* a MAX9660 was burned, but there is no `power_cycle` to check it with */
  MAX96XX_NO_POWER_CYCLE
};

size_t max96xx_gamma_count(enum max96xx_part part);

enum max96xx_status max96xx_read(const struct max96xx* chip, struct max96xx_settings* settings);

/* Sets the outputs until the next power-up, and reads them back. */
enum max96xx_status max96xx_write(const struct max96xx* chip,
                                  const struct max96xx_settings* settings);

/* Sets the outputs to what is stored. */
enum max96xx_status max96xx_recall(const struct max96xx* chip);

/* Sets the outputs, stores them and checks what was stored. Burns are scarce (30 on the MAX9660,
 * 300 on the others), so none is spent on settings that are there already, and a burn that did not
 * take is not repeated. The outputs show the old stored values for a moment. */
enum max96xx_status max96xx_store(const struct max96xx* chip,
                                  const struct max96xx_settings* settings);

const char* max96xx_explain(enum max96xx_status status);

#ifdef __cplusplus
}
#endif

#endif
