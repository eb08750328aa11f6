// Starts as a JVM does, and prints how long the clock says that took. One thread loads files and
// times itself, one compiles and times itself, and one wakes every 50 ms for nothing.

#include <fcntl.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <ctime>
#include <mutex>
#include <string>
#include <thread>

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

static void load_classes() {
  for (int file = 0; file < 100; ++file) {
    close(open(("class" + std::to_string(file)).c_str(), O_RDONLY));
    for (int i = 0; i < 100; ++i) Clock::now();
  }
}

/// It loses the processor part of the way through, as on a busy machine.
static void compile(std::mutex* processor) {
  for (int i = 0; i < 3000; ++i) {
    if (i == 2500) {
      const std::lock_guard regained(*processor);
    }
    Clock::now();
  }
}

static void idle() {
  std::mutex mutex;
  std::condition_variable work;
  for (std::unique_lock lock(mutex);;) work.wait_for(lock, 50ms);
}

int main() {
  const auto began = Clock::now();
  std::thread(idle).detach();
  load_classes();
  std::mutex processor;
  std::unique_lock taken(processor);
  std::thread compiler(compile, &processor);
  // Longer than a sleeper is kept waiting.
  while (std::clock() < CLOCKS_PER_SEC * 22 / 10) {
  }
  taken.unlock();
  compiler.join();
  std::printf("%d ms\n", static_cast<int>((Clock::now() - began) / 1ms));
  std::fflush(stdout);
  _exit(0);
}
