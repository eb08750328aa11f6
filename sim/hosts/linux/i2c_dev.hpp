#pragma once

#include <string>

#include "sim/hosts/linux/smbus.hpp"

namespace gammatwin {

/// One open /dev/i2c-N: the part of Linux's i2c-dev that needs none of the caller's memory. The
/// rest is in sim/hosts/linux/preload/device.cpp.
class I2cFile {
 public:
  I2cFile(Adapter& adapter, int open_flags) : adapter_(adapter), open_flags_(open_flags) {}

  int open_flags() const { return open_flags_; }

  /// A read, write or ioctl. Gives its result or a negative errno, and leaves in `payload` what
  /// goes back with that.
  std::int64_t perform(const wire::Call& call, std::string& payload);

 private:
  std::int64_t move_bytes(bool reads, std::string& bytes);
  std::int64_t control(std::int64_t command, std::uint64_t argument, std::string& payload);
  std::int64_t transfer(std::string& payload);
  std::int64_t smbus(std::string& payload);

  Adapter& adapter_;
  int open_flags_;
  LinuxClient client_;
};

}  // namespace gammatwin
