#include "sim/suites/coverage/behaviour_points.hpp"

#include <bit>

#include "cpp/model/registers.hpp"

namespace gammatwin::coverage {
namespace {

using detail::CtlLevel;
using detail::Excursion;
using detail::Stage;
using detail::window_of;
using Did = detail::Note::Kind;
using M = const Moment&;
using enum Stimulus;

constexpr unsigned m60 = 1, m65 = 2, m72 = 4, ten_bit = m65 | m72, every = m60 | ten_bit;

bool in(M m, Stage stage) { return m.chip.link.stage == stage; }
bool is(M m, Phase phase) { return m.chip.state.phase == phase; }
bool own_address(M m) {
  return in(m, Stage::address) && m.value >> 1 == bus_address(m.chip.config);
}
bool of_vcom(M m) { return detail::contains(m.words, m.chip.map->vcom); }
Code sent(M m) { return detail::code_in(static_cast<std::uint16_t>(m.value)); }
Code vcom(M m) { return m.chip.state.registers[m.chip.map->vcom]; }
bool outside(M m) { return !window_of(m.chip).holds(vcom(m)); }
int burns(M m) { return m.chip.state.mtp[detail::first_of(m.words)].burns; }
int rated(M m) { return m.chip.map->part->rated_burns; }
bool burn_byte(M m) { return in(m, Stage::write) && m.value % 2 == 0; }
int operation(M m) { return m.value >> 8; }
bool banks_differ(M m) {
  const std::size_t word = detail::first_of(m.words);
  return (m.words & m.chip.map->outputs()) != 0 &&
         m.chip.state.registers[word] != m.chip.state.dacs[word];
}
bool unheard(M m) { return m.chip.wire.excursion.kind == Excursion::Kind::unheard; }
bool pulse_counts(M m) {
  return m.chip.wire.level == CtlLevel::mid && m.chip.wire.excursion.long_enough;
}

// clang-format off
constexpr Point points[]{
  {"BUS-1", "own address", every, byte, own_address},
  {"BUS-1", "general call", every, byte, [](M m) { return in(m, Stage::address) && m.value == 0; }},
  {"BUS-1", "10-bit address", every, byte,
   [](M m) { return in(m, Stage::address) && m.value >> 3 == 0x1e; }},
  {"BUS-2", "low spike on SCL", every, scl_spike, [](M m) { return m.value == 0; }},
  {"BUS-2", "high spike on SCL", every, scl_spike, [](M m) { return m.value == 1; }},
  {"BUS-2", "low spike on SDA", every, sda_spike, [](M m) { return m.value == 0; }},
  {"BUS-2", "high spike on SDA", every, sda_spike, [](M m) { return m.value == 1; }},
  {"BUS-3", "SDA 300 ns ahead of SCL", every, sda_leads, [](M m) { return m.value == 300; }},
  {"BUS-3", "data set up for 100 ns", every, set_up, [](M m) { return m.value == 100; }},
  {"BUS-4", "SDA moved in the shortest low time", every, chip_bit,
   [](M m) { return m.value == 1'300; }},
  {"BUS-5", "START drops a partial byte", every, start,
   [](M m) { return in(m, Stage::write) && m.value > 0; }},
  {"BUS-5", "STOP drops a partial byte", every, stop,
   [](M m) { return in(m, Stage::write) && m.value > 0; }},
  {"BUS-5", "STOP in a START's pulse", every, ignored_stop},
  {"BUS-6", "a write takes effect", every, Did::word_written},
  {"BUS-6", "a load on command", ten_bit, Did::loaded,
   [](M m) { return m.chip.aside.loaded_from_mtp && is(m, Phase::ready); }},
  {"BUS-7", "a byte after a refusal", every, byte,
   [](M m) { return in(m, Stage::idle) && m.chip.link.addressed; }},
  {"BUS-8", "read byte acknowledged", every, ack,
   [](M m) { return in(m, Stage::read_ack) && m.value == 1; }},
  {"BUS-8", "read byte refused", every, ack,
   [](M m) { return in(m, Stage::read_ack) && m.value == 0; }},
  {"BUS-9", "repeated START", every, start, [](M m) { return m.chip.link.addressed; }},
  {"BUS-10", "undefined bits read as 0", every, Did::low_byte_read,
   [](M m) { return m.chip.config.undefined == Undefined::zeros; }},
  {"BUS-10", "undefined bits read as 1", every, Did::low_byte_read,
   [](M m) { return m.chip.config.undefined == Undefined::ones; }},
  {"BUS-11", "recovery", every, left_grey_zone},

  {"PWR-1", "reset", every, Did::reset},
  {"PWR-2", "START during the load", every, start, [](M m) { return is(m, Phase::loading); }},
  // The MAX9660's load is over sooner than an address can be sent.
  {"PWR-2", "address during the load", ten_bit, byte,
   [](M m) { return own_address(m) && is(m, Phase::loading); }},
  {"PWR-3", "outputs off for AVDD", every, inputs_changed,
   [](M m) { return is(m, Phase::ready) && m.chip.state.outputs_on == 0; }},
  {"PWR-4", "burn with low AVDD", every, Did::burn_unsupplied},
  {"PWR-5", "burn cut by DVDD", every, Did::burn_interrupted,
   [](M m) { return m.chip.environment.dvdd < millivolts(2'400); }},
  {"PWR-5", "burn cut by AVDD", every, Did::burn_interrupted,
   [](M m) { return m.chip.environment.dvdd >= millivolts(2'400); }},
  {"PWR-5", "one word stored of several", ten_bit, Did::word_stored,
   [](M m) { return std::popcount(m.chip.burner.pending) > 1; }},
  {"PWR-6", "the last rated burn", every, Did::word_stored,
   [](M m) { return burns(m) == rated(m); }},
  {"PWR-6", "a burn past the rating", ten_bit, Did::word_stored,
   [](M m) { return burns(m) > rated(m) && !m.chip.faults.wears_out; }},
  {"PWR-7", "shutdown", ten_bit, inputs_changed, [](M m) { return m.value == 0 && m.chip.hot; }},
  {"PWR-7", "hysteresis", ten_bit, inputs_changed,
   [](M m) { return m.chip.hot && m.chip.environment.temperature < celsius(165); }},
  {"PWR-7", "cooled", ten_bit, inputs_changed,
   [](M m) { return m.value == 1 && !m.chip.hot && !is(m, Phase::reset); }},

  {"WIN-1", "raised to VCOMMIN", ten_bit, Did::word_written,
   [](M m) { return of_vcom(m) && sent(m) < vcom(m); }},
  {"WIN-1", "lowered to VCOMMAX", ten_bit, Did::word_written,
   [](M m) { return of_vcom(m) && sent(m) > vcom(m); }},
  {"WIN-1", "inverted window", ten_bit, Did::word_written,
   [](M m) { return of_vcom(m) && window_of(m.chip).inverted(); }},
  {"WIN-2", "a limit moves past VCOM", ten_bit, Did::word_written,
   [](M m) { return (m.words & m.chip.map->window) != 0 && outside(m); }},
  {"WIN-3", "load outside the window", ten_bit, Did::loaded,
   [](M m) { return of_vcom(m) && outside(m); }},
  {"WIN-3", "burn outside the window", ten_bit, Did::word_stored,
   [](M m) { return of_vcom(m) && outside(m); }},

  {"M60-1", "DAC write", m60, Did::word_written},
  {"M60-1", "burn of another code than the DAC's", m60, Did::burn_started,
   [](M m) { return sent(m) != vcom(m); }},
  {"M60-2", "burn during a burn", m60, byte,
   [](M m) { return burn_byte(m) && is(m, Phase::burning); }},
  {"M60-2", "a 31st burn", m60, byte,
   [](M m) { return burn_byte(m) && m.chip.state.mtp[0].burns == rated(m); }},
  {"M60-2", "DAC write during a burn", m60, Did::word_written,
   [](M m) { return is(m, Phase::burning); }},
  {"M60-3", "the first slot", m60, Did::word_stored, [](M m) { return burns(m) == 1; }},
  {"M60-3", "a cut burn", m60, Did::burn_interrupted},
  {"M60-4", "read", m60, Did::low_byte_read},
  {"M60-5", "a further byte", m60, byte, [](M m) { return in(m, Stage::write) && m.address > 1; }},
  {"M60-6", "code 0", m60, Did::word_written, [](M m) { return m.value == 0; }},
  {"M60-6", "code 127", m60, Did::word_written, [](M m) { return m.value == 127; }},

  {"M65-1", "write past the end", m65, Did::byte_past_end},
  {"M65-1", "read past the end", m65, byte,
   [](M m) { return in(m, Stage::read) && detail::past_end(m.chip); }},
  {"M65-2", "lone high byte", m65, Did::lone_high_byte},
  {"M65-2", "lone low byte", m65, Did::lone_low_byte},
  {"M65-3", "the command is read", m65, Did::high_byte_read, [](M m) { return m.address == 0; }},
  {"M65-4", "no operation", m65, Did::command, [](M m) { return operation(m) == 0; }},
  {"M65-4", "unknown operation", m65, Did::command, [](M m) { return operation(m) > 1; }},
  {"M65-5", "burn the window", m65, Did::command, [](M m) { return m.value == 0x101; }},
  {"M65-5", "burn VCOM", m65, Did::command, [](M m) { return m.value == 0x123; }},
  {"M65-5", "burn gamma", m65, Did::command, [](M m) { return m.value == 0x145; }},
  {"M65-5", "burn everything", m65, Did::command, [](M m) { return m.value == 0x167; }},
  {"M65-5", "load the window", m65, Did::command, [](M m) { return m.value == 0x110; }},
  {"M65-5", "load VCOM", m65, Did::command, [](M m) { return m.value == 0x132; }},
  {"M65-5", "load gamma", m65, Did::command, [](M m) { return m.value == 0x154; }},
  {"M65-5", "load everything", m65, Did::command, [](M m) { return m.value == 0x176; }},
  {"M65-5", "move to itself", m65, Did::command,
   [](M m) { return operation(m) == 1 && (m.value & 0xff) % 0x11 == 0; }},
  {"M65-5", "refused operand", m65, ack,
   [](M m) { return in(m, Stage::write_ack) && m.value == 0 && m.chip.state.pointer == 1; }},
  {"M65-6", "address during a burn", m65, byte,
   [](M m) { return own_address(m) && is(m, Phase::burning); }},

  {"CTL-1", "pulse in the start-up time", m65, inputs_changed,
   [](M m) { return unheard(m) && m.chip.wire.startup != never; }},
  {"CTL-1", "pulse while addressed", m65, inputs_changed,
   [](M m) { return unheard(m) && m.chip.wire.started && m.chip.link.addressed; }},
  {"CTL-1", "pulse during a burn", m65, inputs_changed,
   [](M m) { return unheard(m) && m.chip.wire.started && is(m, Phase::burning); }},
  {"CTL-2", "address during a pulse", m65, byte,
   [](M m) { return own_address(m) && m.chip.wire.level != CtlLevel::mid &&
                    m.chip.wire.excursion.kind == Excursion::Kind::pulse; }},
  {"CTL-2", "address during programming", m65, byte,
   [](M m) { return own_address(m) && m.chip.wire.excursion.kind == Excursion::Kind::programming; }},
  {"CTL-3", "step", m65, Did::stepped, [](M m) { return sent(m) == vcom(m); }},
  {"CTL-3", "step against the window", m65, Did::stepped, [](M m) { return sent(m) != vcom(m); }},
  {"CTL-3", "pulse at both levels", m65, inputs_changed,
   [](M m) { return m.chip.wire.excursion.touched_low && m.chip.wire.excursion.touched_high; }},
  {"CTL-4", "first pulse", m65, inputs_changed,
   [](M m) { return pulse_counts(m) && !m.chip.wire.primed; }},
  {"CTL-5", "store", m65, Did::programming_stores},
  {"CTL-5", "cycle cut short", m65, Did::programming_interrupted},
  {"CTL-5", "cycle ends at rest", m65, Did::programming_ended},

  {"M72-1", "read while the banks differ", m72, Did::low_byte_read, banks_differ},
  {"M72-2", "factory word loaded", m72, Did::loaded, [](M m) { return burns(m) == 0; }},
  {"M72-3", "M = 00", m72, Did::pointer_byte, [](M m) { return m.value >> 6 == 0; }},
  {"M72-3", "M = 01", m72, Did::pointer_byte, [](M m) { return m.value >> 6 == 1; }},
  {"M72-3", "M = 10", m72, Did::pointer_byte, [](M m) { return m.value >> 6 == 2; }},
  {"M72-3", "M = 11", m72, Did::pointer_byte, [](M m) { return m.value >> 6 == 3; }},
  {"M72-4", "half word", m72, Did::lone_high_byte},
  {"M72-4", "read past the end", m72, Did::low_byte_read, [](M m) { return m.address > 0x1e; }},
  {"M72-5", "W = 00", m72, Did::word_written, [](M m) { return m.value >> 14 == 0; }},
  {"M72-5", "W = 10", m72, Did::word_written, [](M m) { return m.value >> 14 == 2; }},
  {"M72-5", "W = 11", m72, Did::word_written, [](M m) { return m.value >> 14 == 3; }},
  {"M72-6", "burn of no word", m72, Did::word_written,
   [](M m) { return m.value >> 14 == 1 && m.chip.message.written == 0; }},
  {"M72-6", "burn of one word", m72, Did::burn_started,
   [](M m) { return std::has_single_bit(m.words); }},
  {"M72-6", "burn of more than 16 words", m72, Did::burn_started,
   [](M m) { return std::popcount(m.words) > 16; }},
  {"M72-6", "address during a burn", m72, byte,
   [](M m) { return own_address(m) && is(m, Phase::burning); }},
  {"M72-7", "write to no register", m72, Did::word_written, [](M m) { return m.words == 0; }},
  {"M72-7", "read of no register", m72, Did::low_byte_read,
   [](M m) { return m.words == 0 && m.address <= 0x1e; }},

  {"faults", "refused address", every, byte,
   [](M m) { return own_address(m) && m.chip.faults.refuse_in == 1; }},
  {"faults", "refused data", every, byte,
   [](M m) { return in(m, Stage::write) && m.chip.faults.refuse_in == 1; }},
  {"faults", "absent", every, byte, [](M m) { return own_address(m) && m.chip.faults.absent; }},
  {"faults", "stuck SDA let go", every, stuck_clock,
   [](M m) { return m.chip.link.stuck_clocks == 1; }},
  {"faults", "slow burn", every, Did::burn_started, [](M m) { return m.chip.faults.slow_burn; }},
  {"faults", "worn out", every, Did::word_stored, [](M m) { return m.chip.faults.worn_out; }},
  {"faults", "wears out", ten_bit, Did::word_stored,
   [](M m) { return m.chip.faults.wears_out && burns(m) > rated(m); }},
};
// clang-format on

}  // namespace

std::span<const Point> behaviour_points() { return points; }

}  // namespace gammatwin::coverage
