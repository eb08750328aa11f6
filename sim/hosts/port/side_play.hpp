#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <sstream>
#include <thread>

#include "sim/hosts/session.hpp"

namespace gammatwin::port {

/// Whether any of its lines moves the host's pins.
bool drives_bus(const Scenario& scenario);

/// Scenario lines that play while a host passes the time. Wherever a line would wait, it is
/// suspended until `resume`. The thread is only a stack for that: it never runs beside its owner.
class SidePlay {
 public:
  SidePlay(Session& session, Scenario scenario);
  /// Abandons the lines that are left.
  ~SidePlay();
  SidePlay(const SidePlay&) = delete;
  SidePlay& operator=(const SidePlay&) = delete;

  /// When to call `resume`; `never` once the lines have ended.
  Time due() const { return due_; }
  /// Plays on up to the next wait, and throws what a line throws.
  void resume();

  bool uses_bus() const { return uses_bus_; }
  std::string transcript() const { return transcript_.str(); }

 private:
  struct Abandoned {};

  void play();
  void suspend_until(Time until);
  void give_turn(bool to_lines);
  void await_turn(bool of_lines);

  Session& session_;
  Scenario scenario_;
  bool uses_bus_;
  Time due_;
  std::function<void(Time)> suspend_ = [this](Time until) { suspend_until(until); };
  bool abandoned_ = false;
  std::ostringstream transcript_;
  std::exception_ptr error_;
  std::mutex mutex_;
  std::condition_variable turn_changed_;
  bool lines_have_turn_ = false;
  std::thread thread_;
};

}  // namespace gammatwin::port
