// Burns VCOM of a MAX9674 from one thread while another waits, all with the C++ library.

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <future>

int main() {
  using namespace std::chrono_literals;
  const int bus = open("/dev/i2c-1", O_RDWR);
  if (ioctl(bus, I2C_SLAVE, 0x74) != 0) return 1;
  const auto began = std::chrono::steady_clock::now();
  auto burned = std::async(std::launch::async, [bus] {
    std::this_thread::sleep_for(35s);
    const std::array<unsigned char, 3> burn{0x12, 0x41, 0xf0};
    return write(bus, burn.data(), burn.size());
  });
  int timeouts = 0;
  while (burned.wait_for(10s) == std::future_status::timeout) ++timeouts;
  std::printf("%zd bytes after %d time-outs and %d s\n", burned.get(), timeouts,
              static_cast<int>((std::chrono::steady_clock::now() - began) / 1s));
}
