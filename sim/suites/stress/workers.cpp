#include "sim/suites/stress/workers.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>

#include <array>
#include <cstdlib>

#include "sim/hosts/linux/child.hpp"

namespace gammatwin {
namespace {

constexpr std::array stop_signals{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

// A worker's exit statuses.
constexpr int answered = 0;
constexpr int threw = 100;    ///< its answer is the message
constexpr int stopped = 128;  ///< plus the signal

bool is_ignored(int number) {
  struct sigaction action = {};
  sigaction(number, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

int answer_with(const std::function<std::string()>& work, const MemoryFile& answer) noexcept {
  try {
    return answer.append(work()) ? answered : EXIT_FAILURE;
  } catch (const std::exception& error) {
    return answer.append(error.what()) ? threw : EXIT_FAILURE;
  }
}

}  // namespace

// Where SIGCHLD is ignored, the kernel neither sends it nor keeps a worker's status.
Workers::Workers() : former_child_handler_(std::signal(SIGCHLD, SIG_DFL)) {
  sigemptyset(&awaited_);
  sigaddset(&awaited_, SIGCHLD);
  for (const int number : stop_signals) {
    if (!is_ignored(number)) sigaddset(&awaited_, number);  // nohup ignores one
  }
  sigprocmask(SIG_BLOCK, &awaited_, &former_mask_);
}

Workers::~Workers() {
  signal_all(SIGTERM);
  for (const auto& [id, worker] : running_) waitpid(id, nullptr, 0);
  // A worker ends what its program started, unless it was killed itself.
  for (const pid_t orphan : tree_.members()) kill(orphan, SIGKILL);
  restore_signals();
}

void Workers::start(std::size_t task, const std::function<std::string()>& work) {
  Worker worker{task};
  const pid_t parent = getpid();
  const pid_t id = fork();
  if (id < 0) Descriptor::fail("start a trial");
  if (id == 0) {
    become_worker(parent);
    _exit(answer_with(work, worker.answer));
  }
  running_.emplace(id, std::move(worker));
}

void Workers::become_worker(pid_t parent) const {
  for (const int number : stop_signals) {
    if (!is_ignored(number)) std::signal(number, [](int caught) { _exit(stopped + caught); });
  }
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(stopped + SIGTERM);
  restore_signals();
}

std::vector<Workers::Answer> Workers::wait() {
  siginfo_t details{};
  if (const int number = sigwaitinfo(&awaited_, &details); number > 0 && number != SIGCHLD) {
    stop_signal_ = number;
    const bool terminal_told_all = details.si_code == SI_KERNEL && number != SIGHUP;
    if (!terminal_told_all) signal_all(number);
  }

  std::vector<Answer> answers;
  int status = 0;
  for (pid_t id = 0; (id = waitpid(-1, &status, WNOHANG)) > 0;) {
    const auto ended = running_.extract(id);
    if (!ended) continue;
    const Worker& worker = ended.mapped();
    const Exit exit = WIFEXITED(status) ? Exit{WEXITSTATUS(status)} : Exit{0, WTERMSIG(status)};
    if (exit.status() == answered) {
      answers.push_back({worker.task, worker.answer.text()});
    } else if (exit.code > stopped) {
      stop_signal_ = exit.code - stopped;
    } else {
      throw InputError(exit.code == threw ? worker.answer.text()
                                          : "the process that ran a trial " + exit.text());
    }
  }
  return answers;
}

void Workers::restore_signals() const {
  std::signal(SIGCHLD, former_child_handler_);
  sigprocmask(SIG_SETMASK, &former_mask_, nullptr);
}

void Workers::signal_all(int number) const {
  for (const auto& [id, worker] : running_) kill(id, number);
}

}  // namespace gammatwin
