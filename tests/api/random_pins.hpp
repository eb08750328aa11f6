#pragma once

#include <cstdint>
#include <functional>
#include <random>

#include <gammatwin/gammatwin.h>

namespace gammatwin::test {

/// Bit-bangs random messages at a MAX9674, some of them cut short, with faults and losses of power
/// among them. All its time passes through `wait`.
class RandomPins {
 public:
  RandomPins(gammatwin_bench* bench, unsigned seed, std::function<void(std::uint64_t)> wait)
      : bench_(bench), random_(seed), wait_(std::move(wait)) {}

  void send_message() {
    if (one_in(12)) gammatwin_play(bench_, "fault stuck-sda");
    if (one_in(12)) gammatwin_play(bench_, "after 40us dvdd 0V\nafter 60us dvdd 3.3V\nwait 1us");
    if (one_in(12)) gammatwin_play(bench_, "wait ready");
    clock(true);
    condition(false);
    const bool reads = one_in(2);
    send_byte((one_in(4) ? 0x20 : 0xe8) | (reads ? 1 : 0), true);
    // Without bit 6, no word asks for a burn.
    for (auto left = random_() % 4; left > 0; --left) {
      send_byte(reads ? 0xff : random_() & 0xbf, !reads || one_in(3));
    }
    for (auto left = one_in(5) ? random_() % 9 : 0; left > 0; --left) clock(true);
    if (one_in(4)) return;
    clock(false);
    condition(true);
  }

 private:
  bool one_in(unsigned count) { return random_() % count == 0; }

  void send_byte(std::uint64_t byte, bool ninth_bit) {
    for (int bit = 7; bit >= 0; --bit) clock((byte >> bit & 1) != 0);
    clock(ninth_bit);
  }

  void clock(bool sda) {
    gammatwin_set_scl(bench_, false);
    const std::uint64_t hold = random_() % 1'000;
    wait_(hold);
    gammatwin_set_sda(bench_, sda);
    wait_(1'500 - hold);
    gammatwin_set_scl(bench_, true);
    wait_(1'000);
  }

  void condition(bool sda) {
    gammatwin_set_sda(bench_, sda);
    wait_(1'500);
  }

  gammatwin_bench* bench_;
  std::mt19937 random_;
  std::function<void(std::uint64_t)> wait_;
};

}  // namespace gammatwin::test
