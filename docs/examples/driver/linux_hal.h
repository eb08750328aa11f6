/* The driver's HAL on Linux's /dev/i2c-N. */
#ifndef LINUX_HAL_H
#define LINUX_HAL_H

#include "max96xx.h"

struct linux_bus {
  int fd;
  const char* power_cycle_command; /* for the shell; NULL if the supplies cannot be switched */
};

/* False, with errno set, if the device cannot be opened or its adapter speaks only SMBus. */
bool linux_bus_open(struct linux_bus* bus, const char* device, const char* power_cycle_command);
void linux_bus_close(struct linux_bus* bus);

struct max96xx_hal linux_hal(struct linux_bus* bus);

#endif
