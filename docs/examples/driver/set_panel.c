/* Shows, sets or stores a panel's gamma curve and VCOM from Linux. */
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "linux_hal.h"
#include "max96xx.h"

static const char usage[] =
    "usage: set_panel -c CHIP [-d DEVICE] [-a] [-g CODE,...] [-v CODE] [-w MIN,MAX] [-s]\n"
    "                 [-p COMMAND]\n"
    "  -c  max9660, max9665 ... max9674   -d  the bus; /dev/i2c-1 by default   -a  A0 is high\n"
    "  -g  the whole gamma curve          -v  VCOM                             -w  its window\n"
    "  -s  store the result               -p  cycles the power, to check a MAX9660's burn\n";

struct request {
  const char *chip, *device, *gamma, *vcom, *window, *power_cycle;
  bool a0, store;
};

static bool parse_arguments(int argc, char** argv, struct request* request) {
  for (int option; (option = getopt(argc, argv, "c:d:ag:v:w:sp:")) != -1;) {
    if (option == '?') return false;
    if (option == 'c') request->chip = optarg;
    if (option == 'd') request->device = optarg;
    if (option == 'a') request->a0 = true;
    if (option == 'g') request->gamma = optarg;
    if (option == 'v') request->vcom = optarg;
    if (option == 'w') request->window = optarg;
    if (option == 's') request->store = true;
    if (option == 'p') request->power_cycle = optarg;
  }
  return optind == argc && request->chip != NULL;
}

static bool parse_part(const char* name, enum max96xx_part* part) {
  static const char* const names[] = {"max9660", "max9665", "max9666", "max9667",
                                      "max9672", "max9673", "max9674"};
  for (*part = MAX9660; *part <= MAX9674; ++*part) {
    if (strcasecmp(name, names[*part]) == 0) return true;
  }
  return false;
}

/* Exactly `count` codes with commas between. No text leaves the codes as they are. */
static bool parse_codes(const char* text, uint16_t* codes, size_t count) {
  if (text == NULL) return true;
  for (size_t i = 0; i < count; ++i) {
    char* end = NULL;
    const unsigned long code = strtoul(text, &end, 0);
    if (end == text || code > UINT16_MAX || *end != (i + 1 < count ? ',' : '\0')) return false;
    codes[i] = (uint16_t)code;
    text = end + 1;
  }
  return count > 0;
}

static bool apply(const struct request* request, enum max96xx_part part,
                  struct max96xx_settings* settings) {
  uint16_t window[] = {settings->vcom_min, settings->vcom_max};
  const bool parsed = parse_codes(request->gamma, settings->gamma, max96xx_gamma_count(part)) &&
                      parse_codes(request->vcom, &settings->vcom, 1) &&
                      parse_codes(request->window, window, part == MAX9660 ? 0 : 2);
  settings->vcom_min = window[0];
  settings->vcom_max = window[1];
  return parsed;
}

static void print(enum max96xx_part part, const struct max96xx_settings* settings) {
  printf("vcom 0x%03x\n", settings->vcom);
  if (part == MAX9660) return;
  printf("window 0x%03x,0x%03x\ngamma", settings->vcom_min, settings->vcom_max);
  for (size_t i = 0; i < max96xx_gamma_count(part); ++i) {
    printf("%c0x%03x", i == 0 ? ' ' : ',', settings->gamma[i]);
  }
  printf("\n");
}

int main(int argc, char** argv) {
  struct request request = {.device = "/dev/i2c-1"};
  struct max96xx_settings settings = {.vcom = 0};
  enum max96xx_part part = MAX9660;
  if (!parse_arguments(argc, argv, &request) || !parse_part(request.chip, &part) ||
      !apply(&request, part, &settings)) {
    fputs(usage, stderr);
    return 2;
  }

  struct linux_bus bus;
  if (!linux_bus_open(&bus, request.device, request.power_cycle)) {
    perror(request.device);
    return 1;
  }
  const struct max96xx chip = {linux_hal(&bus), part, request.a0};
  enum max96xx_status status = max96xx_read(&chip, &settings);
  if (status == MAX96XX_OK && (request.store || request.gamma || request.vcom || request.window)) {
    apply(&request, part, &settings);
    status = request.store ? max96xx_store(&chip, &settings) : max96xx_write(&chip, &settings);
  }
  linux_bus_close(&bus);

  if (status != MAX96XX_OK) {
    fprintf(stderr, "set_panel: %s\n", max96xx_explain(status));
    return 1;
  }
  print(part, &settings);
  return 0;
}
