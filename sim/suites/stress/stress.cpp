#include "sim/suites/stress/stress.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>

#include "cpp/text/strings.hpp"
#include "sim/hosts/linux/timekeeper.hpp"
#include "sim/suites/stress/outcome.hpp"
#include "sim/suites/stress/plan.hpp"

namespace gammatwin {
namespace {

using namespace std::chrono_literals;

/// Each of these costs the whole time-out in real time.
constexpr int most_slow_hangs = 3;

std::string end_of_output(const Descriptor& file) {
  std::array<char, 4096> text;
  const off_t size = lseek(file.get(), 0, SEEK_END);
  const ssize_t count =
      pread(file.get(), text.data(), text.size(), std::max<off_t>(size - std::ssize(text), 0));
  return {text.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

Duration generous_limit(Duration usual) {
  return 10s + std::chrono::round<std::chrono::seconds>(4 * usual);
}

/// The clean pass and all the trials of one program.
class Campaign {
 public:
  explicit Campaign(const StressOptions& options) : options_(options), base_(options.clean) {
    base_.virtual_time = true;
    base_.input = no_input_.get();
  }

  StressResult run(const std::atomic<bool>& interrupted) && {
    Survey survey;
    run_clean(survey);
    if (result_.stop_signal != 0) return std::move(result_);
    if (fails(result_.clean, options_.fail_on)) {
      result_.summary = "the clean pass must pass first";
      return std::move(result_);
    }
    const Plan plan = plan_trials(base_, survey, options_.most_places);
    std::ranges::copy(plan.notes, std::back_inserter(result_.clean.notes));
    for (std::size_t i = 0; i < plan.trials.size(); ++i) {
      if (interrupted || result_.stop_signal != 0) break;
      if (options_.on_progress) options_.on_progress(i, plan.trials.size());
      if (slow_hangs_[plan.trials[i].condition] < most_slow_hangs) run_trial(plan.trials[i]);
    }
    std::vector<std::string> counts{count_of(result_.table.rows.size(), "trial")};
    for (const auto& [kind, count] : counts_) {
      counts.push_back(fmt::format("{} {}", count, name_of(kind)));
    }
    result_.summary = joined(counts, ", ");
    return std::move(result_);
  }

 private:
  void run_clean(Survey& survey) {
    ProgramOptions clean = base_;
    clean.observer = &survey;
    if (clean.real_limit == never) clean.real_limit = 60s;
    const auto began = RealClock::now();
    ProgramRun ended = run_on_bench(clean);
    result_.clean = std::move(ended.run);
    result_.stop_signal = ended.stop_signal;

    base_.transcript = nullptr;
    base_.session.keep_history = base_.session.keep_waveforms = false;
    if (base_.chip_limit != never) return;
    base_.chip_limit = generous_limit(result_.clean.duration);
    base_.real_limit = generous_limit(RealClock::now() - began);
  }

  void run_trial(const Trial& trial) {
    const Descriptor output(memfd_create("output", MFD_CLOEXEC), "keep the program's output");
    fcntl(output.get(), F_SETFL, O_APPEND);
    ProgramOptions changed = trial.applied_to(base_);
    changed.output = output.get();
    const ProgramRun ended = run_on_bench(changed);
    result_.stop_signal = ended.stop_signal;
    if (ended.stop_signal != 0) return;

    const TrialOutcome outcome = judge_trial(ended, result_.clean, end_of_output(output));
    ++counts_[outcome.kind];
    if (outcome.kind != TrialOutcome::Kind::hung) changed.chip_limit = never;
    result_.table.rows.push_back(
        {{trial.name(), std::string(name_of(outcome.kind)), outcome.detail,
          shell_line(options_.run) + ' ' + shell_line(run_arguments(changed))},
         outcome.mark()});
    if (ended.timeout == ProgramRun::Timeout::real_clock &&
        ++slow_hangs_[trial.condition] == most_slow_hangs) {
      result_.clean.notes.push_back(fmt::format("{} was given up after {} hangs in real time",
                                                trial.condition, most_slow_hangs));
    }
  }

  const StressOptions& options_;
  Descriptor no_input_{open("/dev/null", O_RDONLY | O_CLOEXEC), "open /dev/null"};
  ProgramOptions base_;
  std::map<std::string, int> slow_hangs_;
  std::map<TrialOutcome::Kind, std::size_t> counts_;
  StressResult result_{.clean = {},
                       .table = {.name = "stress",
                                 .title = "Under stress",
                                 .columns = {"condition", "outcome", "detail", "command"},
                                 .marked_column = 1,
                                 .rows_are_tests = true}};
};

}  // namespace

StressResult stress_program(const StressOptions& options, const std::atomic<bool>& interrupted) {
  return Campaign(options).run(interrupted);
}

}  // namespace gammatwin
