#pragma once

#include <atomic>
#include <filesystem>
#include <iosfwd>
#include <optional>

#include "cpp/scenario/scenario.hpp"
#include "sim/devices/board/pseudo_terminal.hpp"
#include "sim/devices/board/simulated_board.hpp"

namespace gammatwin::board {

struct ServerOptions {
  std::filesystem::path flash{};   ///< keeps the logs; created if there is none
  std::optional<Scenario> host{};  ///< played at the pins each time that a client begins to watch
};

/// The simulated iCEBreaker on a pseudo-terminal.
class Server {
 public:
  /// Throws `InputError` for a file or a host that cannot be used.
  explicit Server(ServerOptions options);

  std::string port() const { return terminal_.name(); }

  /// Serves until `stop` is set. What the host expected in vain goes to `log`.
  void run(const std::atomic<bool>& stop, std::ostream& log);

 private:
  void open_flash();
  void exchange(std::chrono::milliseconds patience);
  void play_host(const Scenario& host, const std::atomic<bool>& stop, std::ostream& log);

  ServerOptions options_;
  SimulatedBoard board_;
  PseudoTerminal terminal_;
  std::optional<LockedFile> flash_file_;
  std::uint64_t saved_changes_ = 0;
  Time active_at_{0};
  bool watched_ = false;
  bool host_due_ = false;
};

}  // namespace gammatwin::board
