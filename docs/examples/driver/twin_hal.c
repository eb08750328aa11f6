#include "twin_hal.h"

static bool twin_transfer(void* bench, uint8_t address, const uint8_t* out, size_t out_size,
                          uint8_t* in, size_t in_size) {
  return gammatwin_write_read(bench, address, out, out_size, in, in_size) == GAMMATWIN_OK;
}

/* Computing takes no simulated time, so a loop that only watched the counter would never end. */
uint32_t twin_ticks_us(gammatwin_bench* bench) {
  gammatwin_wait_ns(bench, 1000);
  return (uint32_t)(gammatwin_now_ns(bench) / 1000);
}

static void twin_delay_us(void* bench, uint32_t microseconds) {
  gammatwin_wait_ns(bench, microseconds * UINT64_C(1000));
}

static bool twin_power_cycle(void* bench) {
  return gammatwin_play(bench, "power cycle") == GAMMATWIN_OK;
}

static void twin_set_scl(void* bench, bool released) { gammatwin_set_scl(bench, released); }
static void twin_set_sda(void* bench, bool released) { gammatwin_set_sda(bench, released); }
static bool twin_get_sda(void* bench) { return gammatwin_get_sda(bench); }

struct max96xx_hal twin_hal(gammatwin_bench* bench) {
  return (struct max96xx_hal){bench, twin_transfer, twin_delay_us, twin_power_cycle};
}

struct bitbang_pins twin_pins(gammatwin_bench* bench) {
  return (struct bitbang_pins){bench,        twin_set_scl,  twin_set_sda,
                               twin_get_sda, twin_delay_us, twin_power_cycle};
}
