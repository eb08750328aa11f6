#pragma once

#include <sys/types.h>

#include <chrono>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "sim/posix/descriptor.hpp"

namespace gammatwin {

/// The processes that this one starts from now on, and all that they start, as /proc shows them.
/// It adopts their orphans, so that none gets away.
class ProcessTree {
 public:
  ProcessTree();

  /// Zombies too.
  const std::vector<pid_t>& members();
  /// Ask only while a thread is known to be waiting.
  bool is_one_thread();

  /// Whether there was a moment during this call at which every thread was waiting.
  bool is_at_rest();

 private:
  void refresh();
  bool belongs(pid_t process);
  long newest_id() const;
  std::string rest_signature();

  Descriptor load_;
  long refreshed_at_ = 0;  ///< the `newest_id` then
  /// The same, when the lists were last known to be whole. /proc shows an id a moment after it is
  /// given out, so they may not be while a thread is running.
  long settled_at_ = 0;
  std::chrono::steady_clock::time_point listed_at_ = std::chrono::steady_clock::now();
  std::set<pid_t> spared_;         ///< children that this process had before
  std::map<pid_t, bool> belongs_;  ///< what `belongs` has found out so far
  std::vector<pid_t> members_;
  std::vector<std::string> threads_;  ///< their status files
};

}  // namespace gammatwin
