#include "sim/suites/regress/runner.hpp"

#include <deque>
#include <future>
#include <map>
#include <mutex>
#include <utility>

#include "sim/hosts/scenario/player.hpp"
#include "sim/suites/coverage/sampler.hpp"

namespace gammatwin {
namespace {

struct CaseOutcome {
  Tally tally;
  bool failed = false;
};

CaseOutcome run_case(const RegressOptions& options, std::uint64_t number) {
  const RandomCase test = random_case(options.space, number);
  CaseOutcome outcome;
  Player player(bench_for(test, options.bench));
  Bench& bench = player.stage().bench();
  std::deque<coverage::Sampler> samplers;
  for (std::size_t chip = 0; chip < bench.chips().size(); ++chip) {
    samplers.emplace_back(bench, chip, outcome.tally.hits);
  }
  player.play(test.scenario);
  player.finish();
  outcome.failed = !player.failures().empty();
  outcome.tally.by_part.at(static_cast<std::size_t>(bench.chips().front().part)) = {
      .cases = 1,
      .transfers = bench.transfers(),
      .unjudged = bench.unjudged().transfers,
      .simulated_ms = static_cast<std::uint64_t>(bench.now() / std::chrono::milliseconds{1})};
  return outcome;
}

/// Hands out cases, and counts their outcomes in the same order, however they come back.
class Dispatcher {
 public:
  explicit Dispatcher(const RegressOptions& options)
      : options_(options), next_(options.shard.index - 1), awaited_(next_) {}

  std::optional<std::uint64_t> take() {
    const std::scoped_lock lock(mutex_);
    if (stopped_ || next_ >= options_.cases) return std::nullopt;
    return std::exchange(next_, next_ + options_.shard.count);
  }

  void give_back(std::uint64_t number, CaseOutcome outcome) {
    const std::scoped_lock lock(mutex_);
    stopped_ = stopped_ || outcome.failed;
    early_.emplace(number, std::move(outcome));
    while (!result_.failed_case && early_.contains(awaited_)) {
      const CaseOutcome next = std::move(early_.extract(awaited_).mapped());
      result_.tally += next.tally;
      if (next.failed) result_.failed_case = awaited_;
      if (options_.go_on && !options_.go_on(result_.tally)) stopped_ = true;
      awaited_ += options_.shard.count;
    }
  }

  void stop() {
    const std::scoped_lock lock(mutex_);
    stopped_ = true;
  }

  const Regression& result() const { return result_; }

 private:
  const RegressOptions& options_;
  std::mutex mutex_;
  std::uint64_t next_;     ///< the case to hand out next
  std::uint64_t awaited_;  ///< the case to count next
  bool stopped_ = false;
  std::map<std::uint64_t, CaseOutcome> early_;  ///< finished, but not yet to be counted
  Regression result_;
};

}  // namespace

BenchOptions bench_for(const RandomCase& test, BenchOptions options) {
  options.chips = test.scenario.chips;
  options.rtl.clock_mhz = test.clock_mhz;
  return options;
}

Regression regress(const RegressOptions& options) {
  Dispatcher dispatcher(options);
  const auto work = [&] {
    try {
      while (const auto number = dispatcher.take()) {
        dispatcher.give_back(*number, run_case(options, *number));
      }
    } catch (...) {
      dispatcher.stop();
      throw;
    }
  };
  std::vector<std::future<void>> others;
  for (unsigned job = 1; job < options.jobs; ++job) {
    others.push_back(std::async(std::launch::async, work));
  }
  work();
  for (std::future<void>& other : others) other.get();
  return dispatcher.result();
}

}  // namespace gammatwin
