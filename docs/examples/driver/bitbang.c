#include "bitbang.h"

enum { HALF_PERIOD_US = 5, RECOVERY_CLOCKS = 9 };

static void half_period(const struct bitbang_pins* pins) {
  pins->delay_us(pins->context, HALF_PERIOD_US);
}

/* One clock, which ends with SCL high. Gives what SDA then carries. */
static bool clock_bit(const struct bitbang_pins* pins, bool bit) {
  pins->set_scl(pins->context, false);
  pins->set_sda(pins->context, bit);
  half_period(pins);
  pins->set_scl(pins->context, true);
  half_period(pins);
  return pins->get_sda(pins->context);
}

/* With SCL high, a fall of SDA is START and a rise is STOP. */
static void condition(const struct bitbang_pins* pins, bool sda) {
  pins->set_sda(pins->context, sda);
  half_period(pins);
}

/* A chip that was sending when this host restarted still holds SDA, for nine clocks at most. */
static bool free_bus(const struct bitbang_pins* pins) {
  half_period(pins);
  bool released = pins->get_sda(pins->context);
  for (int clock = 0; !released && clock < RECOVERY_CLOCKS; ++clock) {
    released = clock_bit(pins, true);
  }
  return released;
}

/* False if the byte was refused, or something else held SDA low against it. */
static bool write_byte(const struct bitbang_pins* pins, unsigned byte) {
  for (unsigned mask = 0x80; mask != 0; mask >>= 1) {
    const bool bit = (byte & mask) != 0;
    if (clock_bit(pins, bit) != bit) return false;
  }
  return !clock_bit(pins, true);
}

static uint8_t read_byte(const struct bitbang_pins* pins, bool last) {
  unsigned byte = 0;
  for (int bit = 0; bit < 8; ++bit) byte = byte << 1 | clock_bit(pins, true);
  clock_bit(pins, last); /* refusing the last byte makes the chip let go of SDA */
  return (uint8_t)byte;
}

static bool bitbang_transfer(void* context, uint8_t address, const uint8_t* out, size_t out_size,
                             uint8_t* in, size_t in_size) {
  const struct bitbang_pins* pins = context;
  if (!free_bus(pins)) return false;
  bool ok = true;
  if (out_size > 0) {
    condition(pins, false);
    ok = write_byte(pins, address << 1U);
    for (size_t i = 0; ok && i < out_size; ++i) ok = write_byte(pins, out[i]);
    if (ok && in_size > 0) ok = clock_bit(pins, true); /* SDA high, for the repeated START */
  }
  if (ok && in_size > 0) {
    condition(pins, false);
    ok = write_byte(pins, address << 1U | 1U);
    for (size_t i = 0; ok && i < in_size; ++i) in[i] = read_byte(pins, i + 1 == in_size);
  }
  clock_bit(pins, false);
  condition(pins, true);
  return ok && pins->get_sda(pins->context);
}

static void bitbang_delay_us(void* context, uint32_t microseconds) {
  const struct bitbang_pins* pins = context;
  pins->delay_us(pins->context, microseconds);
}

static bool bitbang_power_cycle(void* context) {
  const struct bitbang_pins* pins = context;
  return pins->power_cycle(pins->context);
}

struct max96xx_hal bitbang_hal(struct bitbang_pins* pins) {
  return (struct max96xx_hal){pins, bitbang_transfer, bitbang_delay_us,
                              pins->power_cycle != NULL ? bitbang_power_cycle : NULL};
}
