#pragma once

#include <csignal>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "sim/hosts/linux/process_tree.hpp"
#include "sim/posix/memory_file.hpp"

namespace gammatwin {

/// Runs tasks side by side, each in a forked copy of this process. Threads would not do: a `Child`
/// takes its whole process's signals and orphans.
///
/// While it lives, a signal that asks this process to stop goes to the workers instead.
class Workers {
 public:
  struct Answer {
    std::size_t task;
    std::string text;
  };

  Workers();
  /// Ends the workers that still run, and leaves none of their processes.
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  /// Unless `work` catches it, a stop signal ends the worker without an answer.
  void start(std::size_t task, const std::function<std::string()>& work);
  std::size_t running() const { return running_.size(); }

  /// Waits until a worker ends or a signal comes, and gives the answers that are ready. What a task
  /// has thrown, and a worker's crash, are thrown here as an `InputError`.
  std::vector<Answer> wait();

  /// The last stop signal that this process or a worker was sent, or 0.
  int stop_signal() const { return stop_signal_; }

 private:
  struct Worker {
    std::size_t task;
    MemoryFile answer{};
  };

  void become_worker(pid_t parent) const;
  void restore_signals() const;
  void signal_all(int number) const;

  ProcessTree tree_;
  sigset_t awaited_{};
  sigset_t former_mask_{};
  void (*former_child_handler_)(int);
  std::map<pid_t, Worker> running_;
  int stop_signal_ = 0;
};

}  // namespace gammatwin
