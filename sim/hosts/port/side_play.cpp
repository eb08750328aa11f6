#include "sim/hosts/port/side_play.hpp"

#include <algorithm>
#include <utility>

namespace gammatwin::port {
namespace {

template <typename... Kinds>
bool is_any_of(const Line& line) {
  return (std::holds_alternative<Kinds>(line.step) || ...);
}

}  // namespace

bool drives_bus(const Scenario& scenario) {
  return std::ranges::any_of(
      scenario.lines, is_any_of<step::Transfer, step::Start, step::Stop, step::Bits, step::Byte,
                                step::Read, step::Drive, step::Recover>);
}

SidePlay::SidePlay(Session& session, Scenario scenario)
    : session_(session),
      scenario_(std::move(scenario)),
      uses_bus_(drives_bus(scenario_)),
      due_(session.bench().now()),
      thread_(&SidePlay::play, this) {}

SidePlay::~SidePlay() {
  abandoned_ = true;
  give_turn(true);
  thread_.join();
}

void SidePlay::resume() {
  session_.bench().divert_waits(&suspend_);
  give_turn(true);
  await_turn(false);
  session_.bench().divert_waits(nullptr);
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void SidePlay::play() {
  await_turn(true);
  // A transcript has the host's transfers too, which nobody expects of a `wait`.
  const bool prints = uses_bus_ || std::ranges::any_of(scenario_.lines, is_any_of<step::Show>);
  try {
    if (!abandoned_) session_.play(scenario_, prints ? &transcript_ : nullptr);
  } catch (...) {
    error_ = std::current_exception();
  }
  due_ = never;
  give_turn(false);
}

void SidePlay::suspend_until(Time until) {
  if (until <= session_.bench().now()) return;
  due_ = until;
  give_turn(false);
  await_turn(true);
  if (abandoned_) throw Abandoned{};
}

void SidePlay::give_turn(bool to_lines) {
  const std::lock_guard lock(mutex_);
  lines_have_turn_ = to_lines;
  turn_changed_.notify_one();
}

void SidePlay::await_turn(bool of_lines) {
  std::unique_lock lock(mutex_);
  turn_changed_.wait(lock, [&] { return lines_have_turn_ == of_lines; });
}

}  // namespace gammatwin::port
