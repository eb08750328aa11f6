#include "sim/devices/board/simulated_board.hpp"

namespace gammatwin::board {
namespace {

using namespace std::chrono_literals;

constexpr int clocks_per_bit = 4;

}  // namespace

void SimulatedBoard::clock() {
  if (!rx_levels_.empty()) {
    inputs.rx = rx_levels_.front();
    rx_levels_.pop_front();
  }
  outputs_ = circuit_->clock(inputs);
  ++clocks_;
  inputs.miso = flash.drive(now(), outputs_.cs_n, outputs_.sck, outputs_.mosi);
  if (tx_clocks_ != 0 || !outputs_.tx) read_serial_line();
  if (clocks_ % 1200 == 0 && every_100_us) every_100_us();
}

void SimulatedBoard::read_serial_line() {
  const int bit = tx_clocks_ / clocks_per_bit;
  if (tx_clocks_++ % clocks_per_bit != clocks_per_bit / 2) return;
  if (bit < 9) {
    tx_byte_ = static_cast<std::uint8_t>(tx_byte_ >> 1 | static_cast<int>(outputs_.tx) << 7);
    return;
  }
  if (outputs_.tx) sent_ += static_cast<char>(tx_byte_);
  tx_clocks_ = 0;
}

void SimulatedBoard::run(Duration duration) {
  for (const Time end = now() + duration; now() < end;) clock();
}

bool SimulatedBoard::run_until_idle() {
  const Time limit = now() + 2s;
  run(1us);
  while (outputs_.busy && now() < limit) clock();
  return !outputs_.busy;
}

void SimulatedBoard::cut_power(std::uint32_t seed) {
  flash.cut_power(now(), seed);
  circuit_ = make_();
  outputs_ = {};
  rx_levels_.clear();
  inputs.rx = true;
  tx_clocks_ = 0;
}

void SimulatedBoard::send(std::string_view bytes) {
  for (const char byte : bytes) {
    const unsigned frame = 1U << 9 | static_cast<std::uint8_t>(byte) << 1;
    for (int bit = 0; bit < 10; ++bit) {
      rx_levels_.insert(rx_levels_.end(), clocks_per_bit, (frame >> bit & 1) != 0);
    }
  }
}

std::string SimulatedBoard::receive(std::chrono::milliseconds /*patience*/) {
  run(20us);
  return take_sent();
}

}  // namespace gammatwin::board
