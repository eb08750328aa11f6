/* A firmware test on the host: the driver, bit-banged, stores VCOM in a twin of a MAX9674.
 * It runs on its own, and under `gammatwin run` or `gammatwin stress`. */
#include <stdio.h>

#include "twin_hal.h"

int main(void) {
  gammatwin_bench* bench = gammatwin_attach("max9674", NULL);
  if (bench == NULL) {
    fprintf(stderr, "%s\n", gammatwin_last_error());
    return 2;
  }
  struct bitbang_pins pins = twin_pins(bench);
  const struct max96xx chip = {bitbang_hal(&pins), MAX9674, false};

  /* Firmware lets the supplies settle first, by its tick counter. */
  const uint32_t started = twin_ticks_us(bench);
  while (twin_ticks_us(bench) - started < 20000) continue;

  struct max96xx_settings settings;
  enum max96xx_status status = max96xx_read(&chip, &settings);
  settings.vcom = 0x1f0;
  if (status == MAX96XX_OK) status = max96xx_store(&chip, &settings);
  printf("driver: %s\n", max96xx_explain(status));

  /* Failed expectations and broken rules both count towards the verdict. Under a run that is the
   * run's to give, and the exit status is only what the driver has claimed. */
  gammatwin_play(bench, "power cycle\nexpect out vcom 7.75V\nexpect burns vcom 1");
  const bool passed = gammatwin_finish(bench) == GAMMATWIN_OK && status == MAX96XX_OK;
  fputs(gammatwin_report(bench), stdout);
  gammatwin_destroy(bench);
  return passed ? 0 : 1;
}
