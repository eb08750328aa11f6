// Starts as a JVM does, and prints how long the clock says that took. One thread loads files and
// times itself, one compiles and times itself, and one wakes every 50 ms for nothing.

#include <fcntl.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <ctime>
#include <string>
#include <thread>

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

static void read_clock(int times) {
  for (int i = 0; i < times; ++i) Clock::now();
}

static void idle() {
  std::mutex mutex;
  std::condition_variable work;
  for (std::unique_lock lock(mutex);;) work.wait_for(lock, 50ms);
}

int main() {
  const auto began = Clock::now();
  std::thread(idle).detach();
  std::thread(read_clock, 3000).join();
  for (int file = 0; file < 100; ++file) {
    close(open(("class" + std::to_string(file)).c_str(), O_RDONLY));
    read_clock(100);
  }
  // Longer than a sleeper is kept waiting.
  while (std::clock() < CLOCKS_PER_SEC * 22 / 10) {
  }
  std::printf("%d ms\n", static_cast<int>((Clock::now() - began) / 1ms));
  std::fflush(stdout);
  _exit(0);
}
