#include "max96xx.h"

enum {
  POLL_US = 2000,
  PATIENCE_US = 1100000, /* over twice the longest burn in any of the datasheets */
  BURN_ATTEMPTS = 3,
  CODE_MASK = 0x3ff, /* the other bits of a word are undefined when read */

  M60_CODE_MASK = 0x7f,
  M60_TO_DAC = 0x01, /* without this bit, a byte uses up one of the 30 slots */

  M65_COMMAND = 0x00,
  M65_MOV = 0x01,
  M65_BURN_WINDOW = 0x01,
  M65_BURN_VCOM = 0x23,
  M65_BURN_GAMMA = 0x45,
  M65_LOAD_ALL = 0x76,

  M72_LOAD_ALL = 0x80,
  M72_LATCH = 0x8000,
  M72_BURN = 0x4000,

  MAX_WORDS = 0x1a
};

/* Where things are among the 16-bit words of a 10-bit part. VCOMMAX follows VCOMMIN. */
struct layout {
  size_t first, end, gamma, vcom, window, pointer_step;
};

/* The words of a part, gaps in the register map included. */
struct image {
  uint16_t word[MAX_WORDS];
};

static bool is_m72(const struct max96xx* chip) { return chip->part >= MAX9672; }

size_t max96xx_gamma_count(enum max96xx_part part) {
  static const uint8_t counts[] = {0, 6, 8, 10, 12, 14, 16};
  return counts[part];
}

static struct layout layout_of(const struct max96xx* chip) {
  const size_t end = 4 + max96xx_gamma_count(chip->part);
  const struct layout m65 = {
      .first = 1, .end = end, .window = 1, .vcom = 3, .gamma = 4, .pointer_step = 2};
  const struct layout m72 = {
      .first = 0, .end = MAX_WORDS, .gamma = 0, .vcom = 0x12, .window = 0x18, .pointer_step = 1};
  return is_m72(chip) ? m72 : m65;
}

static struct image image_of(const struct max96xx* chip, const struct max96xx_settings* settings) {
  const struct layout at = layout_of(chip);
  struct image image = {{0}};
  for (size_t i = 0; i < max96xx_gamma_count(chip->part); ++i) {
    image.word[at.gamma + i] = settings->gamma[i];
  }
  image.word[at.vcom] = settings->vcom;
  image.word[at.window] = settings->vcom_min;
  image.word[at.window + 1] = settings->vcom_max;
  return image;
}

static bool differ(const struct image* a, const struct image* b, size_t first, size_t end) {
  while (first < end && a->word[first] == b->word[first]) ++first;
  return first < end;
}

static bool same(const struct max96xx* chip, const struct max96xx_settings* a,
                 const struct max96xx_settings* b) {
  if (chip->part == MAX9660) return a->vcom == b->vcom;
  const struct image image_a = image_of(chip, a);
  const struct image image_b = image_of(chip, b);
  return !differ(&image_a, &image_b, 0, MAX_WORDS);
}

static bool valid(const struct max96xx* chip, const struct max96xx_settings* settings) {
  if (chip->part == MAX9660) return settings->vcom <= M60_CODE_MASK;
  for (size_t i = 0; i < max96xx_gamma_count(chip->part); ++i) {
    if (settings->gamma[i] > CODE_MASK) return false;
  }
  return settings->vcom_min <= settings->vcom && settings->vcom <= settings->vcom_max &&
         settings->vcom_max <= CODE_MASK;
}

/* A burn goes out this way, never blindly again: after a bus error it may well have started. */
static bool transfer_once(const struct max96xx* chip, const uint8_t* out, size_t out_size,
                          uint8_t* in, size_t in_size) {
  const uint8_t address = !is_m72(chip) ? 0x4f : chip->a0 ? 0x75 : 0x74;
  return chip->hal.transfer(chip->hal.context, address, out, out_size, in, in_size);
}

/* All else is repeated until it is taken, which also waits out a burn or a power-up. */
static bool transfer(const struct max96xx* chip, const uint8_t* out, size_t out_size, uint8_t* in,
                     size_t in_size) {
  for (uint32_t waited = 0; !transfer_once(chip, out, out_size, in, in_size); waited += POLL_US) {
    if (waited >= PATIENCE_US) return false;
    chip->hal.delay_us(chip->hal.context, POLL_US);
  }
  return true;
}

/* Writes words in one message. On the MAX9672-MAX9674, `action` rides on the last of them. */
static bool write_words(const struct max96xx* chip, const struct image* image, size_t first,
                        size_t end, unsigned action) {
  uint8_t out[1 + 2 * MAX_WORDS];
  size_t size = 0;
  out[size++] = (uint8_t)(first * layout_of(chip).pointer_step);
  for (size_t i = first; i < end; ++i) {
    const unsigned word = image->word[i] | (i + 1 == end ? action : 0U);
    out[size++] = (uint8_t)(word >> 8);
    out[size++] = (uint8_t)word;
  }
  return (action == M72_BURN ? transfer_once : transfer)(chip, out, size, NULL, 0);
}

enum max96xx_status max96xx_read(const struct max96xx* chip, struct max96xx_settings* settings) {
  uint8_t in[2 * MAX_WORDS];
  *settings = (struct max96xx_settings){.vcom = 0};
  if (chip->part == MAX9660) {
    /* It has no register pointer, and would take one for a code to burn. */
    if (!transfer(chip, NULL, 0, in, 1)) return MAX96XX_NO_ANSWER;
    settings->vcom = in[0] >> 1;
    return MAX96XX_OK;
  }
  const struct layout at = layout_of(chip);
  const uint8_t pointer = (uint8_t)(at.first * at.pointer_step);
  if (!transfer(chip, &pointer, 1, &in[2 * at.first], 2 * (at.end - at.first))) {
    return MAX96XX_NO_ANSWER;
  }
  struct image image = {{0}};
  for (size_t i = at.first; i < at.end; ++i) {
    image.word[i] = (uint16_t)((in[2 * i] << 8 | in[2 * i + 1]) & CODE_MASK);
  }
  for (size_t i = 0; i < max96xx_gamma_count(chip->part); ++i) {
    settings->gamma[i] = image.word[at.gamma + i];
  }
  settings->vcom = image.word[at.vcom];
  settings->vcom_min = image.word[at.window];
  settings->vcom_max = image.word[at.window + 1];
  return MAX96XX_OK;
}

/* On the MAX9672-MAX9674 the window comes after VCOM, so the old one would clamp the new VCOM.
 * Opening it first prevents that, and leaves the old VCOM inside it too. */
static bool open_window(const struct max96xx* chip) {
  const size_t window = layout_of(chip).window;
  struct image open = {{0}};
  open.word[window + 1] = CODE_MASK;
  return write_words(chip, &open, window, window + 2, 0);
}

static bool write_all(const struct max96xx* chip, const struct max96xx_settings* settings) {
  if (chip->part == MAX9660) {
    const uint8_t out = (uint8_t)(settings->vcom << 1 | M60_TO_DAC);
    return transfer(chip, &out, 1, NULL, 0);
  }
  const struct layout at = layout_of(chip);
  const struct image image = image_of(chip, settings);
  if (!is_m72(chip)) return write_words(chip, &image, at.first, at.end, 0);
  return open_window(chip) && write_words(chip, &image, at.first, at.end, M72_LATCH);
}

enum max96xx_status max96xx_write(const struct max96xx* chip,
                                  const struct max96xx_settings* settings) {
  struct max96xx_settings actual;
  if (!valid(chip, settings)) return MAX96XX_INVALID;
  if (!write_all(chip, settings) || max96xx_read(chip, &actual) != MAX96XX_OK) {
    return MAX96XX_NO_ANSWER;
  }
  return same(chip, &actual, settings) ? MAX96XX_OK : MAX96XX_NOT_WRITTEN;
}

enum max96xx_status max96xx_recall(const struct max96xx* chip) {
  static const uint8_t m65_load[] = {M65_COMMAND, M65_MOV, M65_LOAD_ALL};
  static const uint8_t m72_load[] = {M72_LOAD_ALL};
  if (chip->part == MAX9660) {
    const bool cycled = chip->hal.power_cycle != NULL && chip->hal.power_cycle(chip->hal.context);
    return cycled ? MAX96XX_OK : MAX96XX_NO_POWER_CYCLE;
  }
  const bool loaded = is_m72(chip) ? transfer(chip, m72_load, sizeof m72_load, NULL, 0)
                                   : transfer(chip, m65_load, sizeof m65_load, NULL, 0);
  return loaded ? MAX96XX_OK : MAX96XX_NO_ANSWER;
}

static bool burn_m60(const struct max96xx* chip, uint16_t code) {
  const uint8_t out = (uint8_t)(code << 1);
  const bool sent = transfer_once(chip, &out, 1, NULL, 0);
  /* It answers its address while it burns, so there is nothing to poll. */
  chip->hal.delay_us(chip->hal.context, PATIENCE_US);
  return sent;
}

/* Burns each of the three blocks that has changed. */
static bool burn_m65(const struct max96xx* chip, const struct image* old,
                     const struct image* next) {
  const struct layout at = layout_of(chip);
  const size_t bounds[] = {at.window, at.vcom, at.gamma, at.end};
  const uint8_t operands[] = {M65_BURN_WINDOW, M65_BURN_VCOM, M65_BURN_GAMMA};
  for (size_t block = 0; block < sizeof operands; ++block) {
    if (!differ(old, next, bounds[block], bounds[block + 1])) continue;
    const uint8_t command[] = {M65_COMMAND, M65_MOV, operands[block]};
    /* Writing again waits for the last block, and mends a loss of power during it. */
    if (!write_words(chip, next, at.first, at.end, 0) ||
        !transfer_once(chip, command, sizeof command, NULL, 0)) {
      return false;
    }
  }
  return true;
}

/* One message from the first changed word to the last, as the datasheet leaves open whether a burn
 * stores the words of its message or all of them. */
static bool burn_m72(const struct max96xx* chip, const struct image* old,
                     const struct image* next) {
  size_t first = 0;
  size_t end = MAX_WORDS;
  while (old->word[first] == next->word[first]) ++first;
  while (old->word[end - 1] == next->word[end - 1]) --end;
  return write_words(chip, next, first, end, M72_BURN);
}

/* False if the bus failed, so that the chip may not have got the command. */
static bool burn(const struct max96xx* chip, const struct max96xx_settings* stored,
                 const struct max96xx_settings* settings) {
  if (chip->part == MAX9660) return burn_m60(chip, settings->vcom);
  const struct image old = image_of(chip, stored);
  const struct image next = image_of(chip, settings);
  return is_m72(chip) ? burn_m72(chip, &old, &next) : burn_m65(chip, &old, &next);
}

enum max96xx_status max96xx_store(const struct max96xx* chip,
                                  const struct max96xx_settings* settings) {
  enum max96xx_status status;
  if (!valid(chip, settings)) return MAX96XX_INVALID;
  if (chip->part == MAX9660 && chip->hal.power_cycle == NULL) {
    status = max96xx_write(chip, settings);
    if (status != MAX96XX_OK) return status;
    return burn_m60(chip, settings->vcom) ? MAX96XX_UNVERIFIED : MAX96XX_NOT_STORED;
  }
  /* An acknowledged burn proves nothing: only what the memory gives back does. */
  bool burned = false;
  for (int attempt = 0;; ++attempt) {
    struct max96xx_settings stored;
    status = max96xx_recall(chip);
    if (status == MAX96XX_OK) status = max96xx_read(chip, &stored);
    if (status != MAX96XX_OK) return status;
    if (same(chip, &stored, settings)) return MAX96XX_OK;
    if (burned || attempt == BURN_ATTEMPTS) return MAX96XX_NOT_STORED;
    status = max96xx_write(chip, settings);
    if (status != MAX96XX_OK) return status;
    burned = burn(chip, &stored, settings);
  }
}

const char* max96xx_explain(enum max96xx_status status) {
  static const char* const texts[] = {
      [MAX96XX_OK] = "done",
      [MAX96XX_INVALID] = "a code is too large, or VCOM is outside its window",
      [MAX96XX_NO_ANSWER] = "the chip does not answer",
      [MAX96XX_NOT_WRITTEN] = "the registers read back different",
      [MAX96XX_NOT_STORED] = "not stored: check AVDD; the memory may be worn out or full",
      [MAX96XX_UNVERIFIED] = "burned, but only a power cycle can show whether it was stored",
      [MAX96XX_NO_POWER_CYCLE] = "the power could not be cycled",
  };
  return texts[status];
}
