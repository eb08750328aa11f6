#include "sim/devices/board/pseudo_terminal.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>

#include "cpp/text/error.hpp"

namespace gammatwin::board {

PseudoTerminal::PseudoTerminal()
    : master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  std::array<char, 64> name{};
  if (master_ && grantpt(master_.get()) == 0 && unlockpt(master_.get()) == 0 &&
      ptsname_r(master_.get(), name.data(), name.size()) == 0) {
    name_ = name.data();
    slave_ = OwnedFd(::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  }
  termios line{};
  if (!slave_ || tcgetattr(slave_.get(), &line) != 0) {
    throw InputError(std::string("cannot make a pseudo-terminal: ") + std::strerror(errno));
  }
  cfmakeraw(&line);
  tcsetattr(slave_.get(), TCSANOW, &line);
  fchmod(slave_.get(), S_IRUSR | S_IWUSR);
}

void PseudoTerminal::send(std::string_view bytes) {
  if (bytes.empty()) return;
  [[maybe_unused]] const ssize_t taken = ::write(master_.get(), bytes.data(), bytes.size());
}

std::string PseudoTerminal::receive(std::chrono::milliseconds patience) {
  pollfd wanted{master_.get(), POLLIN, 0};
  if (poll(&wanted, 1, static_cast<int>(patience.count())) <= 0) return {};
  std::array<char, 30> buffer{};  // what the real line carries in 100 µs
  const ssize_t count = ::read(master_.get(), buffer.data(), buffer.size());
  return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

}  // namespace gammatwin::board
