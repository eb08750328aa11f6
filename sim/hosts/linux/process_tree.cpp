#include "sim/hosts/linux/process_tree.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

namespace gammatwin {
namespace {

/// In rising order.
std::vector<pid_t> ids_in(const std::string& folder) {
  std::vector<pid_t> ids;
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()), closedir);
  while (const dirent* entry = listing ? readdir(listing.get()) : nullptr) {
    const auto id = static_cast<pid_t>(std::strtol(entry->d_name, nullptr, 10));
    if (id > 0) ids.push_back(id);
  }
  std::ranges::sort(ids);
  return ids;
}

/// Empty if the process is gone.
std::string proc_text(const Descriptor& file) {
  std::array<char, 8192> text;
  const ssize_t size = pread(file.get(), text.data(), text.size(), 0);
  return {text.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
}

std::string proc_text(const std::string& path) {
  return proc_text(Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC)));
}

std::string status_field(const std::string& status, const std::string& name) {
  const std::size_t at = status.find('\n' + name + ":\t");
  if (at == std::string::npos) return {};
  const std::size_t value = at + name.size() + 3;
  return status.substr(value, status.find('\n', value) - value);
}

}  // namespace

ProcessTree::ProcessTree() : load_(open("/proc/loadavg", O_RDONLY | O_CLOEXEC), "read /proc") {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  // A shell can hand children of its own to this process, as for `2> >(tee log)`.
  for (const pid_t process : ids_in("/proc")) {
    belongs_[process] = false;
    siginfo_t unused{};
    if (waitid(P_PID, process, &unused, WEXITED | WNOHANG | WNOWAIT) == 0) spared_.insert(process);
  }
}

const std::vector<pid_t>& ProcessTree::members() {
  settled_at_ = 0;
  refresh();
  return members_;
}

bool ProcessTree::is_one_thread() {
  refresh();
  if (threads_.size() == 1) settled_at_ = refreshed_at_;
  return threads_.size() == 1;
}

// The threads cannot be read at one instant. But none ran between two readings that agree.
bool ProcessTree::is_at_rest() {
  const std::string first = rest_signature();
  if (first.empty() || first != rest_signature()) return false;
  settled_at_ = refreshed_at_;
  return true;
}

/// Empty if a thread is running, or has ended since the last look.
std::string ProcessTree::rest_signature() {
  refresh();
  std::string signature = "at rest";
  for (const std::string& thread : threads_) {
    const std::string status = proc_text(thread);
    if (status.empty()) settled_at_ = 0;
    const std::string state = status_field(status, "State");
    if (state.empty() || state[0] == 'R' || state[0] == 'D') return {};
    signature += thread + state + status_field(status, "voluntary_ctxt_switches");
  }
  return signature;
}

/// The id that the machine last gave to a process or thread. Zero in some containers.
long ProcessTree::newest_id() const {
  const std::string text = proc_text(load_);
  return std::strtol(text.c_str() + (text.rfind(' ') + 1), nullptr, 10);
}

void ProcessTree::refresh() {
  refreshed_at_ = newest_id();
  if (refreshed_at_ != 0 && refreshed_at_ == settled_at_) return;
  // Ids are used again, though not as soon as this.
  const auto now = std::chrono::steady_clock::now();
  if (now - std::exchange(listed_at_, now) > std::chrono::milliseconds{200}) belongs_.clear();
  const std::vector<pid_t> all = ids_in("/proc");
  std::erase_if(belongs_,
                [&](const auto& known) { return !std::ranges::binary_search(all, known.first); });
  members_.clear();
  threads_.clear();
  for (const pid_t process : all) {
    if (!belongs(process)) continue;
    members_.push_back(process);
    for (const pid_t thread : ids_in(fmt::format("/proc/{}/task", process))) {
      threads_.push_back(fmt::format("/proc/{}/task/{}/status", process, thread));
    }
  }
}

bool ProcessTree::belongs(pid_t process) {
  if (spared_.contains(process)) return false;
  if (const auto known = belongs_.find(process); known != belongs_.end()) return known->second;
  const auto parent_now = [&] {
    const std::string status = proc_text(fmt::format("/proc/{}/status", process));
    return static_cast<pid_t>(std::strtol(status_field(status, "PPid").c_str(), nullptr, 10));
  };
  const pid_t parent = parent_now();
  // The parent may end meanwhile, and leave it to this process.
  const bool ours =
      parent == getpid() || (parent > 0 && belongs(parent)) || parent_now() == getpid();
  return belongs_[process] = ours;
}

}  // namespace gammatwin
