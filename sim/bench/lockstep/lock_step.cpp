#include "sim/bench/lockstep/lock_step.hpp"

#include <algorithm>

#include "cpp/text/chip_spec.hpp"

namespace gammatwin {

void LockStep::add_chip(const Model& model, const ChipState& seen, Visibility visibility) {
  chips_.push_back({Scoreboard{model, seen, visibility}, model.config(), &seen});
}

void LockStep::remove_chips(Time now) {
  advance(now);
  removed_ = unjudged();
  chips_.clear();
}

[[gnu::noinline]] void LockStep::enter_grey_zone(Time time) {
  for (Chip& chip : chips_) chip.scoreboard.on_grey_zone(time);
}

[[gnu::flatten]] void LockStep::on_pins(Time time, Pins pins) {
  if (grey_zone_.on_pins(time, pins)) enter_grey_zone(time);
}

[[gnu::flatten]] void LockStep::on_edge(const Edge& edge) {
  if (grey_zone_.on_edge(edge)) enter_grey_zone(edge.time);
  if (edge.kind != Edge::Kind::clock_rise && edge.kind != Edge::Kind::clock_fall) return;
  for (Chip& chip : chips_) chip.scoreboard.on_clock(edge);
}

void LockStep::on_bus(const BusEvent& event) {
  for (Chip& chip : chips_) {
    chip.scoreboard.on_bus(event);
    if (event.kind == BusEvent::Kind::stop) {
      chip.scoreboard.on_pointer(event.time, chip.seen->pointer);
    }
  }
}

void LockStep::on_environment(Time time, const Environment& environment) {
  for (Chip& chip : chips_) chip.scoreboard.on_environment(time, environment);
}

void LockStep::on_fault(Time time, std::size_t chip, Fault fault) {
  chips_[chip].scoreboard.on_fault(time, fault);
}

void LockStep::on_state(Time time, std::size_t chip, const ChipState& state) {
  chips_[chip].scoreboard.on_state(time, state);
}

void LockStep::on_pull(Time time, std::size_t chip, bool pulled) {
  chips_[chip].scoreboard.on_pull(time, pulled);
}

void LockStep::advance(Time now) {
  for (Chip& chip : chips_) {
    chip.scoreboard.advance(now);
    const std::optional<Mismatch>& found = chip.scoreboard.judge().mismatch();
    if (found && (!mismatch_ || found->time < mismatch_->time)) {
      mismatch_ = {found->time, chip_label(chip.config) + ": " + found->message};
    }
  }
}

Unjudged LockStep::unjudged() const {
  Unjudged most;
  for (const Chip& chip : chips_) {
    const Unjudged own = chip.scoreboard.judge().unjudged();
    most = {std::min(most.first, own.first), std::max(most.transfers, own.transfers),
            most.goes_on || own.goes_on};
  }
  return {std::min(most.first, removed_.first), most.transfers + removed_.transfers, most.goes_on};
}

}  // namespace gammatwin
