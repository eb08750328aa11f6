#pragma once

#include <deque>
#include <vector>

#include "sim/bench/lockstep/judge.hpp"

namespace gammatwin {

/// Lock step for one chip. It records what the bus and the device do, sorts that by time, and
/// replays it to a `Judge` a little later, when the inputs that come next are known too.
class Scoreboard {
 public:
  /// How far the judging lags.
  static constexpr Duration lag = tolerance + Duration{1};

  Scoreboard(const Model& model, const ChipState& seen, Visibility visibility)
      : judge_(model, seen, visibility) {}

  void on_clock(const Edge& edge);
  void on_bus(const BusEvent& event);
  void on_environment(Time time, const Environment& environment);
  void on_fault(Time time, Fault fault);
  void on_grey_zone(Time time);
  void on_pull(Time time, bool pulled);
  void on_state(Time time, const ChipState& state);
  void on_pointer(Time time, std::uint8_t pointer);

  /// Judges all that happened up to `now - lag`.
  void advance(Time now);

  const Judge& judge() const { return judge_; }

 private:
  struct Entry {
    enum class Kind : std::uint8_t { rise, fall, bus, fault, grey_zone, pull, state, pointer };
    Time time;
    Kind kind;
    std::uint8_t subkind;  ///< of the bus event or the fault
    int value;             ///< the clock count, byte, pull or pointer
  };

  void record(Entry entry);
  void record_out_of_order(Entry entry);
  void replay(const Entry& entry);

  Judge judge_;
  std::vector<Entry> entries_;    ///< not yet judged, in time order
  Time latest_ = long_ago;        ///< no entry is later
  std::deque<ChipState> states_;  ///< one for each entry of kind `state`
};

}  // namespace gammatwin
