/* Every function, enumerator and field of gammatwin.h. It writes its files in the working folder.
 */
#include <gammatwin/gammatwin.h>
#include <string.h>

#include "expect.h"

static gammatwin_bench* create(const char* chips, const char* option) {
  const char* const options[] = {option, NULL};
  gammatwin_bench* bench = gammatwin_create(chips, option ? options : NULL);
  EXPECT(bench != NULL);
  return bench;
}

static gammatwin_status write_word(gammatwin_bench* bench, uint8_t pointer, uint16_t word) {
  const uint8_t bytes[] = {pointer, (uint8_t)(word >> 8), (uint8_t)word};
  return gammatwin_write_read(bench, 0x74, bytes, sizeof bytes, NULL, 0);
}

static gammatwin_status poll_address(gammatwin_bench* bench, uint8_t address) {
  return gammatwin_write_read(bench, address, NULL, 0, NULL, 0);
}

/* A library whose gammatwin_word has grown would write into the second one. */
static gammatwin_word peek(gammatwin_bench* bench, const char* name) {
  gammatwin_word words[2], untouched;
  memset(words, 0xa5, sizeof words);
  memset(&untouched, 0xa5, sizeof untouched);
  EXPECT(gammatwin_peek(bench, name, &words[0]) == GAMMATWIN_OK);
  EXPECT(memcmp(&words[1], &untouched, sizeof untouched) == 0);
  return words[0];
}

static const gammatwin_finding* find(gammatwin_bench* bench, const char* rule) {
  const size_t count = gammatwin_finding_count(bench);
  EXPECT(gammatwin_finding_at(bench, count) == NULL);
  for (size_t i = 0; i < count; ++i) {
    const gammatwin_finding* finding = gammatwin_finding_at(bench, i);
    if (strcmp(finding->rule, rule) == 0) return finding;
  }
  return NULL;
}

static void transfers(const char* engine) {
  gammatwin_bench* bench = create("max9660 max9674,a0=1", engine);
  uint8_t vcom[] = {0x12, 0x81, 0xf0}, in[] = {0, 0};
  const gammatwin_message messages[] = {{.address = 0x75, .read = false, .bytes = vcom, .size = 3},
                                        {0x75, false, vcom, 1},
                                        {0x75, true, in, 2}};
  EXPECT(gammatwin_transfer(bench, messages, 3) == GAMMATWIN_OK);
  EXPECT(in[0] == 0x01 && in[1] == 0xf0);
  EXPECT(gammatwin_write_read(bench, 0x4f, NULL, 0, in, 1) == GAMMATWIN_OK && in[0] == 0x80);
  EXPECT(gammatwin_write_read(bench, 0x75, vcom, 1, in, 2) == GAMMATWIN_OK && in[0] == 0x01);
  EXPECT(peek(bench, "vcom@0x75").out == 0x1f0 && peek(bench, "vcom@0x4f").out == 64);
  EXPECT(gammatwin_finish(bench) == GAMMATWIN_OK);
  EXPECT(strstr(gammatwin_report(bench), "PASSED") != NULL);
  gammatwin_destroy(bench);
}

static void statuses(void) {
  gammatwin_bench* bench = create("max9674", NULL);
  EXPECT(GAMMATWIN_OK == 0 && GAMMATWIN_ADDRESS_REFUSED == 1 && GAMMATWIN_DATA_REFUSED == 2);
  EXPECT(GAMMATWIN_BUS_STUCK == 3 && GAMMATWIN_FAILED == 4 && GAMMATWIN_ERROR == 5);
  EXPECT(poll_address(bench, 0x75) == GAMMATWIN_ADDRESS_REFUSED);
  EXPECT(gammatwin_play(bench, "fault refuse-byte 2") == GAMMATWIN_OK);
  EXPECT(write_word(bench, 0x12, 0x81f0) == GAMMATWIN_DATA_REFUSED);
  EXPECT(gammatwin_play(bench, "fault stuck-sda\nwait 10us") == GAMMATWIN_OK);
  EXPECT(poll_address(bench, 0x74) == GAMMATWIN_BUS_STUCK);
  EXPECT(gammatwin_play(bench, "expect out vcom 0") == GAMMATWIN_FAILED);
  EXPECT(gammatwin_play(bench, "no-such-line") == GAMMATWIN_ERROR);
  EXPECT(gammatwin_finish(bench) == GAMMATWIN_ERROR);
  gammatwin_destroy(bench);

  EXPECT(gammatwin_create("no-such-chip", NULL) == NULL);
  EXPECT(strstr(gammatwin_last_error(), "no-such-chip") != NULL);
  gammatwin_destroy(NULL);
}

static void words_and_files(void) {
  gammatwin_bench* bench = create("max9674", "nvm=c.json");
  EXPECT(write_word(bench, 0x00, 0x4300) == GAMMATWIN_OK);
  gammatwin_destroy(bench);

  bench = create("max9674", "nvm=c.json");
  EXPECT(write_word(bench, 0x00, 0x8200) == GAMMATWIN_OK);
  EXPECT(write_word(bench, 0x00, 0x0100) == GAMMATWIN_OK);
  gammatwin_word word = peek(bench, "gma1");
  EXPECT(word.reg == 0x100 && word.mtp == 0x300 && word.burns == 1);
  EXPECT(word.on && word.out == 0x200 && word.microvolts == 8000000);
  word = peek(bench, "vcommin");
  EXPECT(word.reg == 0x10d && !word.on && word.out == 0 && word.microvolts == 0);
  gammatwin_destroy(bench);

  gammatwin_destroy(create("max9674", "vcd=c.vcd"));
  EXPECT(remove("c.vcd") == 0 && remove("c.json") == 0);
}

static void settings(void) {
  const char* const options[] = {"corner=typ", "undefined=ones", NULL};
  gammatwin_bench* bench = gammatwin_create("max9665", options);
  const char* const lines =
      "w1@0x4f 0x06 r2 => 0xfe 0x00\nw3@0x4f 0x00 0x01 0x23\nwait 31ms\nw0@0x4f => ack";
  EXPECT(gammatwin_play(bench, lines) == GAMMATWIN_OK);
  EXPECT(strstr(gammatwin_transcript(bench), "w0@0x4f") != NULL);
  gammatwin_destroy(bench);
}

static void set_pins(gammatwin_bench* bench, bool scl, bool sda) {
  EXPECT(gammatwin_set_scl(bench, scl) == GAMMATWIN_OK);
  EXPECT(gammatwin_wait_ns(bench, 2000) == GAMMATWIN_OK);
  EXPECT(gammatwin_set_sda(bench, sda) == GAMMATWIN_OK);
  EXPECT(gammatwin_wait_ns(bench, 2000) == GAMMATWIN_OK);
  EXPECT(gammatwin_get_scl(bench) == scl);
}

static void pins_and_time(void) {
  gammatwin_bench* bench = create("max9674", NULL);
  EXPECT(gammatwin_now_ns(bench) == 0 && gammatwin_get_sda(bench));
  EXPECT(gammatwin_wait_ns(bench, 5000000000) == GAMMATWIN_OK);
  set_pins(bench, true, false);
  EXPECT(gammatwin_now_ns(bench) == 5000004000);
  for (int bit = 8; bit >= 0; --bit) {
    const bool level = (0x74 << 2 | 1) >> bit & 1; /* the address, a write, and SDA let go */
    set_pins(bench, false, level);
    set_pins(bench, true, level);
    EXPECT(gammatwin_get_sda(bench) == (level && bit != 0));
  }
  gammatwin_destroy(bench);
}

static void findings(void) {
  gammatwin_bench* bench = create("max9674", NULL);
  gammatwin_wait_ns(bench, 1000000);
  for (int i = 0; i < 2; ++i) write_word(bench, 0x12, 0x83ff);
  write_word(bench, 0x1d, 0);
  EXPECT(gammatwin_finish(bench) == GAMMATWIN_FAILED);
  const gammatwin_finding* finding = find(bench, "vcom-clamped");
  EXPECT(finding != NULL && strstr(finding->text, "[vcom-clamped]") != NULL);
  EXPECT(!finding->is_error && finding->count == 2);
  EXPECT(finding->time_ns > 1000000 && finding->time_ns < 1200000);
  finding = find(bench, "forbidden-register");
  EXPECT(finding != NULL && finding->is_error);
  gammatwin_destroy(bench);
}

static void clamp(const char* option, bool is_found, gammatwin_status verdict) {
  gammatwin_bench* bench = create("max9674", option);
  write_word(bench, 0x12, 0x83ff);
  EXPECT(gammatwin_finish(bench) == verdict);
  EXPECT((find(bench, "vcom-clamped") != NULL) == is_found);
  gammatwin_destroy(bench);
}

int main(void) {
  EXPECT(strlen(gammatwin_version()) > 0);
  transfers("engine=both");
  transfers("engine=rtl");
  transfers("engine=model");
  statuses();
  words_and_files();
  settings();
  pins_and_time();
  findings();
  clamp("corner=max", true, GAMMATWIN_OK);
  clamp("undefined=zeros", true, GAMMATWIN_OK);
  clamp("strict", true, GAMMATWIN_FAILED);
  clamp("allow=vcom-clamped", false, GAMMATWIN_OK);
  return 0;
}
