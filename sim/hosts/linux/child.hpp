#pragma once

#include <atomic>
#include <csignal>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sim/hosts/linux/process_tree.hpp"

namespace gammatwin {

/// How a program ended.
struct Exit {
  int code = 0;
  int signal = 0;

  /// As a shell gives it.
  int status() const { return signal != 0 ? 128 + signal : code; }
  /// "exited with status 3"
  std::string text() const;
};

struct Launch {
  std::string path;
  std::vector<std::string> arguments;
  std::vector<std::string> environment;
  int input = -1;   ///< a descriptor in place of standard input
  int output = -1;  ///< and one for both standard output and standard error
};

/// The program under test and all that it starts. While it lives, the signals that this process is
/// sent go to the program. There can be one at a time.
class Child {
 public:
  /// Throws `InputError` if the program cannot be started.
  explicit Child(const Launch& launch);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ProcessTree& tree() { return tree_; }

  /// Readable after any signal, the end of a process included.
  int events() const { return events_.get(); }
  /// Takes those events, and gives the program's end if it has come.
  const std::optional<Exit>& reap();

  /// Ends every process that is left, and gives how many had to be told.
  std::size_t end_all(bool patiently);

  /// Set by each signal that asks a program to stop. The reader may clear it.
  static std::atomic<bool>& stop_requested();
  /// The last of those signals, or 0.
  static int stop_signal();

 private:
  void start(const Launch& launch);
  void restore_signals() const;
  bool all_end_within(int milliseconds);

  ProcessTree tree_;
  Descriptor events_;
  std::map<int, struct sigaction> former_actions_;
  pid_t id_ = 0;
  std::optional<Exit> exit_;
};

}  // namespace gammatwin
