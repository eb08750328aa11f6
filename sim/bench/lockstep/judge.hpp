#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "sim/bench/lockstep/futures.hpp"
#include "sim/bench/lockstep/mismatch.hpp"

namespace gammatwin {

/// Holds one device to the model. It must be told of everything in time order, but of inputs and
/// of the grey zone ahead of time. It keeps the first difference.
class Judge {
 public:
  Judge(const Model& model, const ChipState& seen, Visibility visibility);

  void expect_input(Time time, const Environment& environment);

  /// Makes the checks that fall due up to `time`. To be called before each of the following.
  void reach(Time time) {
    if (std::min(check_at_, futures_.first_fork()) <= time) catch_up(time);
  }

  void clock_rose(Time time, int clocks);
  void clock_fell(Time time, int clocks);
  void hear(const BusEvent& event);
  void inject(Time time, Fault fault);
  void sda_moved(Time time, bool pulled);
  void state_changed(Time time, const ChipState& state);
  /// Not compared, but taken over after the grey zone.
  void pointer_seen(std::uint8_t pointer) { seen_.pointer = pointer; }

  /// The bus is in the grey zone: judges nothing until a clean STOP and START find the chip idle.
  void look_away(Time time);

  Unjudged unjudged() const { return unjudged_; }

  const std::optional<Mismatch>& mismatch() const { return mismatch_; }

 private:
  enum class Gaze : std::uint8_t { judging, awaits_clock, awaits_stop, awaits_start };

  void catch_up(Time time);
  void check_state(Time time);
  void check_sda(Time time, int clocks);
  void check_later(Time time);
  void look_back(Time time);
  Time settled_at() const;
  void fail(Time time, std::string message);

  Futures futures_;
  Visibility visibility_;
  Gaze gaze_ = Gaze::judging;
  std::optional<Mismatch> mismatch_;

  ChipState seen_;
  bool seen_pull_ = false;
  bool scl_high_ = true;
  bool sda_has_moved_ = false;
  int output_steps_ = 0;
  Time fell_ = long_ago;
  Time fault_shown_ = long_ago;
  Time write_shown_ = long_ago;
  Time load_shown_ = long_ago;
  Time check_at_{0};
  Unjudged unjudged_;
};

}  // namespace gammatwin
