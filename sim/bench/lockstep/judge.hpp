#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "sim/bench/lockstep/mismatch.hpp"
#include "sim/bench/lockstep/predictions.hpp"

namespace gammatwin {

/// Compares one device with the model, and keeps the first difference. Events must come in time
/// order, except that `expect_input` and `suspend` come ahead of the time that they name.
class Judge {
 public:
  Judge(const Model& model, const ChipState& seen, Visibility visibility);

  void expect_input(Time time, const Environment& environment);

  /// Makes the checks that fall due up to `time`. To be called before each of the following.
  void reach(Time time) {
    if (std::min(check_at_, predictions_.first_fork()) <= time) catch_up(time);
  }

  void clock_rose(Time time, int clocks);
  void clock_fell(Time time, int clocks);
  void on_bus(const BusEvent& event);
  void inject(Time time, Fault fault);
  void sda_moved(Time time, bool pulled);
  void state_changed(Time time, const ChipState& state);
  /// Not compared, but taken over after the grey zone.
  void pointer_seen(std::uint8_t pointer) { seen_.pointer = pointer; }

  /// The bus is in the grey zone: judges nothing until a clean STOP and START find the chip idle.
  void suspend(Time time);

  Unjudged unjudged() const { return unjudged_; }

  const std::optional<Mismatch>& mismatch() const { return mismatch_; }

 private:
  /// After the grey zone it takes a clock, a STOP and a START, in this order, to judge again.
  enum class Mode : std::uint8_t { judging, awaiting_clock, awaiting_stop, awaiting_start };

  void catch_up(Time time);
  void check_state(Time time);
  void check_sda(Time time, int clocks);
  void fail_on_sda(Time time, int clocks);
  void check_later(Time time);
  void try_to_resume(Time time);
  Time settled_at() const;
  void fail(Time time, std::string message);

  Predictions predictions_;
  Visibility visibility_;
  Mode mode_ = Mode::judging;
  std::optional<Mismatch> mismatch_;

  ChipState seen_;  ///< the device's state, as of the event being judged
  bool seen_pull_ = false;
  bool scl_high_ = true;
  Time scl_fell_at_ = long_ago;
  bool sda_has_moved_ = false;  ///< in this bit
  int output_steps_ = 0;        ///< how often the outputs have moved since the last byte
  // By when the device must show the last fault, the last byte, and the last load from MTP.
  Time fault_shown_ = long_ago;
  Time write_shown_ = long_ago;
  Time load_shown_ = long_ago;
  Time check_at_{0};  ///< when the whole state is next compared
  Unjudged unjudged_;
};

}  // namespace gammatwin
