#pragma once

#include <array>
#include <atomic>
#include <deque>
#include <functional>
#include <set>

#include "cpp/bus/transfer_log.hpp"
#include "cpp/report/result.hpp"
#include "sim/hosts/scenario/stage.hpp"

namespace gammatwin {

struct PlayHooks {
  std::function<void(const Line&)> before_line{};
  std::function<void(const Line&)> after_line{};
  const std::atomic<bool>* interrupted = nullptr;  ///< stops the play between two lines
};

/// Plays whole scenarios on a stage, and keeps what failed and where.
class Player {
 public:
  explicit Player(const BenchOptions& options);

  Stage& stage() { return stage_; }

  /// False if anything failed. It goes on after an unmet expectation, but not after a mismatch.
  bool play(const Scenario& scenario, const PlayHooks& hooks = {});

  /// Lets the bench run out, so that `failures` is complete.
  void finish();

  /// Each line's first unmet expectation in each play, and last the mismatch if there is one.
  const std::vector<Failure>& failures();

 private:
  struct Played {
    Time ended;
    int line;
  };

  bool perform(const Line& line);
  bool mismatched();
  std::string origin(int line) const;
  std::string origin_at(Time time) const;
  std::string transfers_up_to(Time time) const;

  Stage stage_;
  bool in_lock_step_;
  std::vector<Failure> failures_;
  std::set<std::string> failed_lines_;
  bool mismatch_reported_ = false;

  std::string file_;
  std::deque<Played> played_;  ///< the lines that lock step may still be judging
  std::uint64_t logged_ = 0;
  std::array<Transfer, 4> recent_{};  ///< a ring of the last transfers, for a mismatch's message
  TransferLog log_;
};

}  // namespace gammatwin
