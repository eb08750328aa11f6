#pragma once

#include <chrono>
#include <csignal>
#include <ctime>

#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {

using Nanoseconds = std::chrono::nanoseconds;

/// Whether the server keeps this clock. It never keeps those that count processor time.
bool is_virtual(clockid_t clock = CLOCK_MONOTONIC);

inline bool is_valid(const timespec* time) {
  return time != nullptr && time->tv_sec >= 0 && time->tv_nsec >= 0 &&
         time->tv_nsec < 1'000'000'000;
}

/// Saturates.
Nanoseconds from_timespec(const timespec& time);
timespec to_timespec(Nanoseconds time);

struct Deadline {
  std::int64_t clock;  ///< or `wire::from_now`
  Nanoseconds time;
};

/// A deadline in virtual time. Its descriptor becomes readable when that is reached.
class Alarm {
 public:
  Alarm(wire::Verb verb, Deadline deadline, std::int64_t bell = -1);
  ~Alarm() { cancel(); }
  Alarm(const Alarm&) = delete;
  Alarm& operator=(const Alarm&) = delete;

  /// False if the server is gone, and real time is all there is.
  explicit operator bool() const { return pending_; }
  int descriptor() const { return server_.descriptor(); }
  bool has_rung() const;
  /// For when the descriptor is known to be readable.
  void acknowledge();
  /// Gives the time that was left.
  Nanoseconds cancel();

 private:
  wire::Verb verb_;
  ServerConnection server_;
  bool pending_;
};

}  // namespace gammatwin::preload
