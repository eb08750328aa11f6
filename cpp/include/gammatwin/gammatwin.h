/* The C API: a bench with twins of the chips on one I2C bus, for testing firmware on the host.
 *
 *     gammatwin_bench* bench = gammatwin_create("max9674", NULL);
 *     const uint8_t vcom[] = {0x12, 0x81, 0xf0};
 *     gammatwin_write_read(bench, 0x74, vcom, sizeof vcom, NULL, 0);
 *     gammatwin_play(bench, "expect out vcom 7.75V");
 *     if (gammatwin_finish(bench) != GAMMATWIN_OK) fputs(gammatwin_report(bench), stderr);
 *     gammatwin_destroy(bench);
 *
 * Time is simulated: it passes only in transfers, waits and scenario lines. Benches share nothing,
 * and each may be used by one thread at a time. */
#ifndef GAMMATWIN_GAMMATWIN_H
#define GAMMATWIN_GAMMATWIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gammatwin_bench gammatwin_bench;

/* NOLINTNEXTLINE(performance-enum-size): C99 cannot choose the size */
typedef enum gammatwin_status {
  GAMMATWIN_OK = 0,
  GAMMATWIN_ADDRESS_REFUSED = 1,
  GAMMATWIN_DATA_REFUSED = 2,
  GAMMATWIN_BUS_STUCK = 3,
  GAMMATWIN_FAILED = 4, /* a check did not hold */
  GAMMATWIN_ERROR = 5   /* a bad argument, or a file that cannot be used */
} gammatwin_status;

/* One message of a transfer, like Linux's i2c_msg. */
typedef struct gammatwin_message {
  uint8_t address; /* 7 bits */
  bool read;
  uint8_t* bytes;
  size_t size;
} gammatwin_message;

/* One register, with its output and its nonvolatile word. */
typedef struct gammatwin_word {
  uint16_t reg; /* what the host would read */
  uint16_t mtp;
  uint16_t burns;
  bool on;      /* whether it drives a pin; if not, the next two are 0 */
  uint16_t out; /* the code on the pin */
  int32_t microvolts;
} gammatwin_word;

/* One breach of a rule. Repeats are folded into the first. */
typedef struct gammatwin_finding {
  const char* rule; /* "lost-write" */
  const char* text; /* the whole explanation, as the program prints it */
  bool is_error;    /* otherwise a warning */
  uint64_t count;
  uint64_t time_ns;
} gammatwin_finding;

const char* gammatwin_version(void);

/* Why this thread's last call to give NULL, GAMMATWIN_FAILED or GAMMATWIN_ERROR did so. */
const char* gammatwin_last_error(void);

/* A powered, ready bench, or NULL. `chips` are as for --chip, with spaces between them:
 * "max9660 max9674,a0=1". `options` is NULL, or a list that ends in NULL of "engine=model",
 * "corner=typ", "undefined=ones", "nvm=FILE", "vcd=FILE", "allow=RULE", "strict", "goal=FILE",
 * "goal-stored=FILE" and "max-burns=N". */
gammatwin_bench* gammatwin_create(const char* chips, const char* const* options);

/* Finishes the bench if need be, and frees it. NULL is allowed. */
void gammatwin_destroy(gammatwin_bench* bench);

/* START, the messages with a repeated START between them, STOP. It stops at the first refusal. */
gammatwin_status gammatwin_transfer(gammatwin_bench* bench, const gammatwin_message* messages,
                                    size_t count);

/* A write and then a read in one transfer. A part of size 0 is left out; if both are, the address
 * alone is sent, as for ACK polling. */
gammatwin_status gammatwin_write_read(gammatwin_bench* bench, uint8_t address, const uint8_t* out,
                                      size_t out_size, uint8_t* in, size_t in_size);

/* The host's open-drain pins, for a bit-banged driver. They take no time: wait between edges. */
gammatwin_status gammatwin_set_scl(gammatwin_bench* bench, bool released);
gammatwin_status gammatwin_set_sda(gammatwin_bench* bench, bool released);

/* The levels on the wires; true is high. */
bool gammatwin_get_scl(const gammatwin_bench* bench);
bool gammatwin_get_sda(const gammatwin_bench* bench);

gammatwin_status gammatwin_wait_ns(gammatwin_bench* bench, uint64_t nanoseconds);
uint64_t gammatwin_now_ns(const gammatwin_bench* bench);

/* Plays one or more scenario lines: "avdd 12V", "fault absent", "expect mtp vcom 0x1f0". */
gammatwin_status gammatwin_play(gammatwin_bench* bench, const char* lines);

/* What the last gammatwin_play printed: transfers, and `show`. Valid until the next. */
const char* gammatwin_transcript(const gammatwin_bench* bench);

/* Looks at a word without touching the bus. `name` is "vcom" or, among several chips, "vcom@0x75".
 * Like `expect`, it first waits up to 3 us for the last byte to show. */
gammatwin_status gammatwin_peek(gammatwin_bench* bench, const char* name, gammatwin_word* word);

/* The findings so far, or NULL past the last. Some show only after gammatwin_finish. The result is
 * valid until the next call of this function on the bench. */
size_t gammatwin_finding_count(const gammatwin_bench* bench);
const gammatwin_finding* gammatwin_finding_at(gammatwin_bench* bench, size_t index);

/* Lets a running burn end, saves the files and judges the run: GAMMATWIN_FAILED after an error
 * finding, a failed expectation or a mismatch, and GAMMATWIN_ERROR if any call on the bench
 * ever gave that. From then on the bench can only be looked at. */
gammatwin_status gammatwin_finish(gammatwin_bench* bench);

/* After gammatwin_finish: the findings, the final outputs and the verdict, as text. */
const char* gammatwin_report(const gammatwin_bench* bench);

#ifdef __cplusplus
}
#endif

#endif
