#include "sim/suites/coverage/behaviour_points.hpp"

namespace gammatwin::coverage {
namespace max9665 {
namespace {

using detail::CtlLevel;
using detail::Excursion;

int operation(M m) { return m.value >> 8; }
bool ctl_ignored(M m) { return m.chip.wire.excursion.kind == Excursion::Kind::ignored; }
bool pulse_counts(M m) {
  return m.chip.wire.level == CtlLevel::mid && m.chip.wire.excursion.long_enough;
}

// clang-format off
constexpr Point points[]{
  {"M65-1", "write past the end", Did::byte_past_end},
  {"M65-1", "read past the end", Stimulus::byte,
   [](M m) { return m.in(BusStage::read) && m.chip.map->past_end(m.chip.state.pointer); }},
  {"M65-2", "lone high byte", Did::lone_high_byte},
  {"M65-2", "lone low byte", Did::lone_low_byte},
  {"M65-3", "the command is read", Did::high_byte_read, [](M m) { return m.address == 0; }},
  {"M65-4", "no operation", Did::command, [](M m) { return operation(m) == 0; }},
  {"M65-4", "unknown operation", Did::command, [](M m) { return operation(m) > 1; }},
  {"M65-5", "burn the window", Did::command, [](M m) { return m.value == 0x101; }},
  {"M65-5", "burn VCOM", Did::command, [](M m) { return m.value == 0x123; }},
  {"M65-5", "burn gamma", Did::command, [](M m) { return m.value == 0x145; }},
  {"M65-5", "burn everything", Did::command, [](M m) { return m.value == 0x167; }},
  {"M65-5", "load the window", Did::command, [](M m) { return m.value == 0x110; }},
  {"M65-5", "load VCOM", Did::command, [](M m) { return m.value == 0x132; }},
  {"M65-5", "load gamma", Did::command, [](M m) { return m.value == 0x154; }},
  {"M65-5", "load everything", Did::command, [](M m) { return m.value == 0x176; }},
  {"M65-5", "move to itself", Did::command,
   [](M m) { return operation(m) == 1 && (m.value & 0xff) % 0x11 == 0; }},
  {"M65-5", "refused operand", Stimulus::ack,
   [](M m) { return m.in(BusStage::write_ack) && m.value == 0 && m.chip.state.pointer == 1; }},
  {"M65-6", "address during a burn", Stimulus::byte,
   [](M m) { return m.own_address() && m.in(Phase::burning); }},

  {"CTL-1", "pulse in the start-up time", Stimulus::inputs_changed,
   [](M m) { return ctl_ignored(m) && m.chip.wire.startup != never; }},
  {"CTL-1", "pulse while addressed", Stimulus::inputs_changed,
   [](M m) { return ctl_ignored(m) && m.chip.wire.started && m.chip.bus.addressed; }},
  {"CTL-1", "pulse during a burn", Stimulus::inputs_changed,
   [](M m) { return ctl_ignored(m) && m.chip.wire.started && m.in(Phase::burning); }},
  {"CTL-2", "address during a pulse", Stimulus::byte,
   [](M m) { return m.own_address() && m.chip.wire.level != CtlLevel::mid &&
                    m.chip.wire.excursion.kind == Excursion::Kind::pulse; }},
  {"CTL-2", "address during programming", Stimulus::byte,
   [](M m) { return m.own_address() &&
                    m.chip.wire.excursion.kind == Excursion::Kind::programming; }},
  {"CTL-3", "step", Did::stepped, [](M m) { return m.sent() == m.vcom(); }},
  {"CTL-3", "step against the window", Did::stepped, [](M m) { return m.sent() != m.vcom(); }},
  {"CTL-3", "pulse at both levels", Stimulus::inputs_changed,
   [](M m) { return m.chip.wire.excursion.touched_low && m.chip.wire.excursion.touched_high; }},
  {"CTL-4", "first pulse", Stimulus::inputs_changed,
   [](M m) { return pulse_counts(m) && !m.chip.wire.first_pulse_seen; }},
  {"CTL-5", "store", Did::programming_stores},
  {"CTL-5", "cycle cut short", Did::programming_interrupted},
  {"CTL-5", "cycle ends at rest", Did::programming_ended},
};
// clang-format on

}  // namespace
}  // namespace max9665

std::span<const Point> max9665_points() { return max9665::points; }

}  // namespace gammatwin::coverage
