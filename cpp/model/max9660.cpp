// MAX9660: one byte is the whole protocol. It holds the 7-bit code, then M.

#include "cpp/model/burner.hpp"
#include "cpp/model/protocol.hpp"
#include "cpp/model/registers.hpp"

namespace gammatwin::detail {
namespace max9660 {
namespace {

constexpr std::size_t vcom = 0;

bool for_dac(std::uint8_t value) { return (value & 1) != 0; }

// M60-2
bool accepts(const Chip& chip, std::uint8_t value) {
  const bool slot_free = chip.state.mtp[vcom].burns < chip.map->part->rated_burns;
  return for_dac(value) || (slot_free && chip.state.phase != Phase::burning);
}

// M60-1, for every byte of a message (M60-5).
void write(Chip& chip, Time time, std::uint8_t value) {
  const Code code{static_cast<std::uint16_t>(value >> 1)};
  if (!for_dac(value)) return start_burn(chip, time, only(vcom), code);
  write_register(chip, vcom, code);
  latch(chip, only(vcom));
  tell(chip, {.kind = Note::Kind::word_written, .value = code.value, .words = only(vcom)});
}

// M60-4
std::uint8_t peek(const Chip& chip) {
  return static_cast<std::uint8_t>(chip.state.dacs[vcom].value << 1 | (undefined_byte(chip) & 1));
}

void read(Chip& chip, std::uint8_t value) {
  tell(chip, {.kind = Note::Kind::low_byte_read, .value = value, .words = only(vcom)});
}

}  // namespace
}  // namespace max9660

const Protocol max9660_protocol{max9660::accepts, max9660::write, max9660::peek, max9660::read,
                                /*deaf_while_burning=*/false};

}  // namespace gammatwin::detail
