#include <bit>

#include "sim/suites/coverage/behaviour_points.hpp"

namespace gammatwin::coverage {
namespace max9672 {
namespace {

bool banks_differ(M m) {
  const std::size_t word = first_of(m.words);
  return (m.words & m.chip.map->outputs()) != 0 &&
         m.chip.state.registers[word] != m.chip.state.dacs[word];
}

// clang-format off
constexpr Point points[]{
  {"M72-1", "read while the banks differ", Did::low_byte_read, banks_differ},
  {"M72-2", "factory word loaded", Did::loaded, [](M m) { return m.burns() == 0; }},
  {"M72-3", "M = 00", Did::pointer_set, [](M m) { return m.value >> 6 == 0; }},
  {"M72-3", "M = 01", Did::pointer_set, [](M m) { return m.value >> 6 == 1; }},
  {"M72-3", "M = 10", Did::pointer_kept},
  {"M72-3", "M = 11", Did::pointer_set, [](M m) { return m.value >> 6 == 3; }},
  {"M72-4", "half word", Did::lone_high_byte},
  {"M72-4", "read past the end", Did::low_byte_read, [](M m) { return m.address > 0x1e; }},
  {"M72-5", "W = 00", Did::word_written, [](M m) { return m.value >> 14 == 0; }},
  {"M72-5", "W = 10", Did::word_written, [](M m) { return m.value >> 14 == 2; }},
  {"M72-5", "W = 11", Did::word_written, [](M m) { return m.value >> 14 == 3; }},
  {"M72-6", "burn of no word", Did::word_written,
   [](M m) { return m.value >> 14 == 1 && m.chip.message.written == 0; }},
  {"M72-6", "burn of one word", Did::burn_started,
   [](M m) { return std::has_single_bit(m.words); }},
  {"M72-6", "burn of more than 16 words", Did::burn_started,
   [](M m) { return std::popcount(m.words) > 16; }},
  {"M72-6", "address during a burn", Stimulus::byte,
   [](M m) { return m.own_address() && m.in(Phase::burning); }},
  {"M72-7", "write to no register", Did::word_written, [](M m) { return m.words == 0; }},
  {"M72-7", "read of no register", Did::low_byte_read,
   [](M m) { return m.words == 0 && m.address <= 0x1e; }},
};
// clang-format on

}  // namespace
}  // namespace max9672

std::span<const Point> max9672_points() { return max9672::points; }

}  // namespace gammatwin::coverage
