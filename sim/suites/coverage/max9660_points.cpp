#include "sim/suites/coverage/behaviour_points.hpp"

namespace gammatwin::coverage {
namespace max9660 {
namespace {

bool burn_byte(M m) { return m.in(BusStage::write) && m.value % 2 == 0; }

// clang-format off
constexpr Point points[]{
  {"M60-1", "DAC write", Did::word_written},
  {"M60-1", "burn of another code than the DAC's", Did::burn_started,
   [](M m) { return m.value != m.vcom().value; }},
  {"M60-2", "burn during a burn", Stimulus::byte,
   [](M m) { return burn_byte(m) && m.in(Phase::burning); }},
  {"M60-2", "a 31st burn", Stimulus::byte,
   [](M m) { return burn_byte(m) && m.chip.state.mtp[0].burns == m.rated(); }},
  {"M60-2", "DAC write during a burn", Did::word_written,
   [](M m) { return m.in(Phase::burning); }},
  {"M60-3", "the first slot", Did::word_stored, [](M m) { return m.burns() == 1; }},
  {"M60-3", "a cut burn", Did::burn_interrupted},
  {"M60-4", "read", Did::low_byte_read},
  {"M60-5", "a further byte", Stimulus::byte,
   [](M m) { return m.in(BusStage::write) && m.address > 1; }},
  {"M60-6", "code 0", Did::word_written, [](M m) { return m.sent() == Code{0}; }},
  {"M60-6", "code 127", Did::word_written, [](M m) { return m.sent() == Code{127}; }},
};
// clang-format on

}  // namespace
}  // namespace max9660

std::span<const Point> max9660_points() { return max9660::points; }

}  // namespace gammatwin::coverage
