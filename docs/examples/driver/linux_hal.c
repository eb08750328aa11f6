#include "linux_hal.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

bool linux_bus_open(struct linux_bus* bus, const char* device, const char* power_cycle_command) {
  unsigned long functions = 0;
  bus->power_cycle_command = power_cycle_command;
  bus->fd = open(device, O_RDWR | O_CLOEXEC);
  if (bus->fd < 0) return false;
  const int cause = ioctl(bus->fd, I2C_FUNCS, &functions) < 0 ? errno : EOPNOTSUPP;
  if ((functions & I2C_FUNC_I2C) != 0) return true;
  linux_bus_close(bus);
  errno = cause;
  return false;
}

void linux_bus_close(struct linux_bus* bus) { close(bus->fd); }

/* Adapters differ in the errno that they give for a refused byte, so it is not looked at. */
static bool linux_transfer(void* context, uint8_t address, const uint8_t* out, size_t out_size,
                           uint8_t* in, size_t in_size) {
  const struct linux_bus* bus = context;
  struct i2c_msg messages[2];
  struct i2c_rdwr_ioctl_data transfer = {messages, 0};
  if (out_size > 0) {
    messages[transfer.nmsgs++] = (struct i2c_msg){address, 0, (uint16_t)out_size, (uint8_t*)out};
  }
  if (in_size > 0) {
    messages[transfer.nmsgs++] = (struct i2c_msg){address, I2C_M_RD, (uint16_t)in_size, in};
  }
  return ioctl(bus->fd, I2C_RDWR, &transfer) == (int)transfer.nmsgs;
}

static void linux_delay_us(void* context, uint32_t microseconds) {
  struct timespec left = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
  (void)context;
  while (nanosleep(&left, &left) != 0 && errno == EINTR) {
  }
}

static bool linux_power_cycle(void* context) {
  const struct linux_bus* bus = context;
  return system(bus->power_cycle_command) == 0;
}

struct max96xx_hal linux_hal(struct linux_bus* bus) {
  return (struct max96xx_hal){bus, linux_transfer, linux_delay_us,
                              bus->power_cycle_command != NULL ? linux_power_cycle : NULL};
}
