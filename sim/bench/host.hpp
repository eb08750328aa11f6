#pragma once

#include <span>
#include <vector>

#include "cpp/bus/host_timing.hpp"
#include "cpp/bus/transfer.hpp"
#include "sim/bench/bench.hpp"

namespace gammatwin {

/// How a transfer went. The host sends STOP at the first refusal.
struct Reply {
  enum class Status : std::uint8_t { done, address_refused, data_refused, bus_stuck };
  Status status = Status::done;
  std::size_t message = 0;           ///< the request that was refused
  std::size_t written = 0;           ///< data bytes sent in all, a refused one included
  std::vector<std::uint8_t> read{};  ///< the bytes of all read requests, in order
};

/// The ninth bit of a byte.
enum class Answer : std::uint8_t { ack, nack };

/// A bit-level I²C controller. Its raw steps may come in any order, so a START or STOP can follow
/// any bit. All but `stop` and `recover` end as SCL falls.
class Host {
 public:
  explicit Host(Bench& bench) : bench_(bench) { set_timing({}); }

  const HostTiming& timing() const { return timing_; }
  void set_timing(const HostTiming& timing);

  /// START, the requests joined by repeated STARTs, STOP and the bus-free time. It refuses the last
  /// byte of each read. If SDA is held low where a START belongs, it gives up with `bus_stuck`.
  Reply transfer(std::span<const Request> requests);
  /// The requests of the `transfer` that is running, if one is.
  std::span<const Request> under_way() const { return under_way_; }

  /// False, with both lines released, if SDA is held low so that there can be no START.
  bool start();
  void stop();
  /// One clock; true releases SDA. Gives the level of SDA as SCL rose.
  bool bit(bool level);
  Answer write_byte(std::uint8_t value);
  std::uint8_t read_byte(Answer answer);
  /// Clocks until no chip holds SDA, nine times at most, then sends STOP.
  void recover();
  /// Sets both lines at once.
  void drive(Pins pins);

 private:
  void begin_low_phase(bool sda);
  void set_scl(bool level);
  void lower_scl_after(Duration high);
  void schedule_chatter();
  void schedule_fall();

  Bench& bench_;
  HostTiming timing_;
  // The same timing as the chips see it, with the slopes and the skew counted in.
  Duration low_{};
  Duration high_{};
  Duration hold_{};  ///< from the fall of SCL to the move of SDA; it may be negative
  Duration lead_{};  ///< how long SDA moves before SCL falls, or zero
  std::span<const Request> under_way_;
  bool plain_timing_ = true;  ///< legal, and of a shape that needs no edges to be judged
  Time falls_at_ = long_ago;  ///< ahead of now while SDA may lead a falling SCL
};

}  // namespace gammatwin
