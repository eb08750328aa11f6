#include "sim/hosts/scenario/player.hpp"

#include <fmt/format.h>

#include "cpp/scenario/cursor.hpp"
#include "cpp/scenario/printer.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "sim/bench/lockstep/scoreboard.hpp"

namespace gammatwin {

Player::Player(const BenchOptions& options)
    : stage_(options),
      in_lock_step_(options.engine == Engine::both),
      log_([this](const Transfer& transfer) { recent_[logged_++ % recent_.size()] = transfer; }) {
  if (in_lock_step_) stage_.bench().attach(log_);
}

bool Player::play(const Scenario& scenario, const PlayHooks& hooks) {
  file_ = scenario.name;
  played_.clear();
  failed_lines_.clear();
  bool passed = true;
  Cursor cursor(scenario.lines);
  while (!mismatched() && (hooks.interrupted == nullptr || !*hooks.interrupted)) {
    const Line* line = cursor.next();
    if (line == nullptr) break;
    if (hooks.before_line) hooks.before_line(*line);
    passed = perform(*line) && passed;
    if (hooks.after_line) hooks.after_line(*line);
  }
  return passed && !mismatched();
}

bool Player::perform(const Line& line) {
  const Time began = stage_.bench().now();
  std::optional<std::string> unmet;
  try {
    unmet = stage_.perform(line.step);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", origin(line.number), error.what()));
  }
  if (in_lock_step_) {
    while (!played_.empty() && played_.front().ended < began - Scoreboard::lag) played_.pop_front();
    played_.push_back({stage_.bench().now(), line.number});
  }
  if (unmet && failed_lines_.insert(origin(line.number)).second) {
    failures_.push_back(
        {Failure::Kind::expectation, stage_.bench().now(), origin(line.number), *unmet});
  }
  return !unmet;
}

void Player::finish() {
  if (!mismatched()) stage_.bench().run_out();
}

const std::vector<Failure>& Player::failures() {
  mismatched();
  return failures_;
}

bool Player::mismatched() {
  if (!in_lock_step_ || mismatch_reported_) return mismatch_reported_;
  const std::optional<Mismatch>& mismatch = stage_.bench().mismatch();
  if (!mismatch) return false;
  failures_.push_back({Failure::Kind::mismatch, mismatch->time, origin_at(mismatch->time),
                       mismatch->message + transfers_up_to(mismatch->time)});
  return mismatch_reported_ = true;
}

std::string Player::origin(int line) const { return fmt::format("{}:{}", file_, line); }

// What goes wrong after the last line, such as the end of a burn, is put down to that line.
std::string Player::origin_at(Time time) const {
  if (played_.empty()) return file_;
  for (const Played& played : played_) {
    if (time <= played.ended) return origin(played.line);
  }
  return origin(played_.back().line);
}

std::string Player::transfers_up_to(Time time) const {
  std::string lines;
  const auto add = [&](const Transfer& transfer) {
    if (transfer.messages.empty() || transfer.begin > time) return;
    lines += fmt::format("\n  {:>12}  {}", format_time(transfer.begin), format_transfer(transfer));
  };
  for (std::size_t i = 0; i < recent_.size(); ++i) add(recent_[(logged_ + i) % recent_.size()]);
  if (log_.open()) add(log_.current());
  return lines.empty() ? "" : "\nlast transfers:" + lines;
}

}  // namespace gammatwin
