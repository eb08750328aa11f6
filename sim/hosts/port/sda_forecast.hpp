#pragma once

#include "sim/bench/bench.hpp"

namespace gammatwin::port {

/// Says when the chips may next move SDA, so that a host need not look at every instant. A chip
/// does so only just after a fall of SCL that begins or ends a bit of its own (BUS-4), a fault or a
/// change of its supplies.
class SdaForecast final : public Observer {
 public:
  /// It attaches itself to the bench.
  explicit SdaForecast(Bench& bench);

  /// The host is taking SCL low. The monitor needs a while to be sure of that.
  void on_host_fall();

  /// The first moment at which SDA may move if the host keeps still, or `never`.
  Time steady_until() const;
  /// How many more falls of SCL cannot make it move.
  int free_falls() const;

  void on_edge(const Edge& edge) override;
  void on_bus(const BusEvent& event) override;
  void on_environment(Time time, const Environment& environment) override;
  void on_fault(Time time, std::size_t chip, Fault fault) override;

 private:
  /// In which SDA may move.
  struct Window {
    Time opens = long_ago;
    Time closes = long_ago;
  };

  Window widened(Time cause, Duration earliest, Duration latest) const;

  const Bench& bench_;
  Window window_;
  Time host_fell_at_ = long_ago;  ///< until the monitor has reported that
  int clocks_ = 0;                ///< at the last fall, as in `Edge`
  bool at_address_ = false;
  bool chip_sends_ = false;
};

}  // namespace gammatwin::port
