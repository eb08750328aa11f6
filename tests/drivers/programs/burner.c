/* burner N: burns every word of a MAX9674 N times, and polls for the end of each burn. */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { WORDS = 0x1a, VCOM_MIN = 0x18, VCOM_MAX = 0x19, BURN = 0x40, POLL_US = 10000 };

int main(int argc, char** argv) {
  const long burns = argc > 1 ? strtol(argv[1], NULL, 10) : 1;
  const int bus = open("/dev/i2c-1", O_RDWR);
  if (ioctl(bus, I2C_SLAVE, 0x74) != 0) return 1;
  long refusals = 0;
  for (long burn = 0; burn < burns; ++burn) {
    unsigned char message[1 + 2 * WORDS] = {0};
    for (int word = 0; word < WORDS; ++word) {
      const long code = word == VCOM_MIN ? burn % 2 : (word == VCOM_MAX ? 0x300 : 0x180) + burn % 2;
      message[1 + 2 * word] = (unsigned char)(code >> 8);
      message[2 + 2 * word] = (unsigned char)code;
    }
    message[sizeof message - 2] |= BURN;
    if (write(bus, message, sizeof message) < 0) return 1;
    for (; write(bus, message, 0) < 0; ++refusals) usleep(POLL_US);
  }
  printf("%ld refusals\n", refusals);
  return 0;
}
