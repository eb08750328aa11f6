#pragma once

#include <deque>
#include <string>
#include <utility>

#include "sim/devices/board/circuit.hpp"
#include "sim/devices/board/flash_chip.hpp"
#include "sim/devices/board/protocol/port.hpp"

namespace gammatwin::board {

/// An FPGA, its flash and its USB serial bridge. As a `Port`, it runs while it is listened to.
class SimulatedBoard final : public fixture::Port {
 public:
  explicit SimulatedBoard(CircuitMaker make = make_icebreaker, FlashTimes times = {})
      : flash(times), make_(std::move(make)) {}

  void clock();
  void run(Duration duration);
  /// Until the busy LED is out, as after a power-up; false if that takes over two seconds.
  bool run_until_idle();
  Time now() const { return Time{clocks_ * 1000 / 12}; }

  /// Takes the power away and gives it back. `seed` decides what that does to work in the flash.
  void cut_power(std::uint32_t seed = 1);

  const Circuit::Outputs& outputs() const { return outputs_; }

  std::string name() const override { return "the simulated board"; }
  void send(std::string_view bytes) override;
  std::string receive(std::chrono::milliseconds patience) override;
  /// What the board has sent, without letting it run.
  std::string take_sent() { return std::exchange(sent_, {}); }

  FlashChip flash;
  Circuit::Inputs inputs;
  std::function<void()> every_100_us;

 private:
  void read_serial_line();

  CircuitMaker make_;
  std::unique_ptr<Circuit> circuit_ = make_();
  Circuit::Outputs outputs_;
  std::int64_t clocks_ = 0;
  std::deque<bool> rx_levels_;  ///< one for each clock
  int tx_clocks_ = 0;           ///< since the start bit began
  std::uint8_t tx_byte_ = 0;
  std::string sent_;
};

}  // namespace gammatwin::board
