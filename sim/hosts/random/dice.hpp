#pragma once

#include <cstdint>
#include <initializer_list>
#include <random>

#include <gammatwin/units.hpp>

namespace gammatwin {

/// Random choices that are the same on every platform. The standard fixes its engines but not its
/// distributions, so those are not used.
class Dice {
 public:
  Dice(std::uint64_t seed, std::uint64_t stream) : engine_(scramble(scramble(seed) + stream)) {}

  /// From `low` to `high`, both included.
  template <typename T>
  T between(T low, T high) {
    return static_cast<T>(low +
                          static_cast<T>(engine_() % static_cast<std::uint64_t>(high - low + 1)));
  }
  Duration time(Duration low, Duration high) {
    return Duration{between(low.count(), high.count())};
  }
  std::uint8_t byte() { return static_cast<std::uint8_t>(engine_()); }
  bool percent(int chance) { return between(0, 99) < chance; }

  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[between<std::size_t>(0, choices.size() - 1)];
  }

 private:
  // So that the cases of one seed are not those of the next, shifted by one.
  static std::uint64_t scramble(std::uint64_t value) { return std::mt19937_64{value}(); }

  std::mt19937_64 engine_;
};

}  // namespace gammatwin
