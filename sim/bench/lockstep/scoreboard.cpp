#include "sim/bench/lockstep/scoreboard.hpp"

#include <algorithm>

namespace gammatwin {
namespace {

// A doubtful waveform is recognised at its last edge, and may have had effects before that.
constexpr Duration grey_zone_reach{1'000};

}  // namespace

// The monitor reports an edge some time after it happened, so an entry can belong a few places
// back.
void Scoreboard::record(Entry entry) {
  if (entry.time < latest_) return record_out_of_order(entry);
  latest_ = entry.time;
  entries_.push_back(entry);
}

[[gnu::noinline]] void Scoreboard::record_out_of_order(Entry entry) {
  entries_.insert(std::ranges::upper_bound(entries_, entry.time, {}, &Entry::time), entry);
}

void Scoreboard::on_clock(const Edge& edge) {
  const bool rose = edge.kind == Edge::Kind::clock_rise;
  record({edge.time, rose ? Entry::Kind::rise : Entry::Kind::fall, 0, edge.clocks});
}

void Scoreboard::on_bus(const BusEvent& event) {
  record({event.time, Entry::Kind::bus, static_cast<std::uint8_t>(event.kind), event.value});
}

void Scoreboard::on_environment(Time time, const Environment& environment) {
  judge_.expect_input(time, environment);
}

void Scoreboard::on_fault(Time time, Fault fault) {
  record({time, Entry::Kind::fault, static_cast<std::uint8_t>(fault.kind), fault.byte});
}

void Scoreboard::on_grey_zone(Time time) {
  record({time - grey_zone_reach, Entry::Kind::grey_zone, 0, 0});
  record({time, Entry::Kind::grey_zone, 0, 0});
}

void Scoreboard::on_pull(Time time, bool pulled) {
  record({time, Entry::Kind::pull, 0, static_cast<int>(pulled)});
}

void Scoreboard::on_state(Time time, const ChipState& state) {
  states_.push_back(state);
  record({time, Entry::Kind::state, 0, 0});
}

void Scoreboard::on_pointer(Time time, std::uint8_t pointer) {
  record({time, Entry::Kind::pointer, 0, pointer});
}

[[gnu::flatten]] void Scoreboard::advance(Time now) {
  const Time until = now - lag;
  auto entry = entries_.begin();
  for (; entry != entries_.end() && entry->time <= until; ++entry) {
    judge_.reach(entry->time);
    replay(*entry);
  }
  entries_.erase(entries_.begin(), entry);
  judge_.reach(until);
}

void Scoreboard::replay(const Entry& entry) {
  switch (entry.kind) {
    case Entry::Kind::rise:
      return judge_.clock_rose(entry.time, entry.value);
    case Entry::Kind::fall:
      return judge_.clock_fell(entry.time, entry.value);
    case Entry::Kind::bus:
      return judge_.on_bus({static_cast<BusEvent::Kind>(entry.subkind), entry.time,
                            static_cast<std::uint8_t>(entry.value)});
    case Entry::Kind::fault:
      return judge_.inject(entry.time, {static_cast<Fault::Kind>(entry.subkind),
                                        static_cast<std::uint16_t>(entry.value)});
    case Entry::Kind::grey_zone:
      return judge_.suspend(entry.time);
    case Entry::Kind::pull:
      return judge_.sda_moved(entry.time, entry.value != 0);
    case Entry::Kind::state:
      judge_.state_changed(entry.time, states_.front());
      return states_.pop_front();
    case Entry::Kind::pointer:
      return judge_.pointer_seen(static_cast<std::uint8_t>(entry.value));
  }
}

}  // namespace gammatwin
