#include "sim/hosts/random/traffic.hpp"

#include <algorithm>

namespace gammatwin::traffic {
namespace {

using Bytes = std::vector<std::uint8_t>;

constexpr std::uint8_t mov = 0x01;
constexpr int latch_bits = 0x80;
constexpr int burn_bits = 0x40;

std::uint8_t low_byte(int value) { return static_cast<std::uint8_t>(value); }

const PartInfo& part_of(const Script& script) { return info(script.chip().part); }

std::size_t any_word(Script& script) {
  const PartInfo& part = part_of(script);
  if (script.dice().percent(40)) {
    const std::optional<std::size_t> word =
        find_word(part.part, script.dice().pick({"vcom", "vcom", "vcommin", "vcommax"}));
    if (word) return *word;
  }
  return script.dice().between<std::size_t>(0, part.words.size() - 1);
}

// Comparisons go wrong at the ends of the scale and beside the codes that the chip holds.
int any_code(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(60)) return dice.between(0, 1023);
  if (dice.percent(30)) return dice.pick({0, 1, 255, 256, 511, 512, 1022, 1023});
  const int held = script.state().registers[any_word(script)].value;
  return std::clamp(held + dice.between(-1, 1), 0, 1023);
}

void append_word(Script& script, Bytes& bytes, int control_bits) {
  const int code = any_code(script);
  const int ignored = script.dice().percent(30) ? script.dice().byte() & 0x3c : 0;
  bytes.insert(bytes.end(), {low_byte(control_bits | ignored | code >> 8), low_byte(code)});
}

int word_count(Dice& dice) { return dice.percent(92) ? dice.between(1, 3) : dice.between(4, 34); }

Bytes max9660_write(Script& script) {
  Dice& dice = script.dice();
  Bytes bytes(dice.percent(85) ? 1 : dice.between<std::size_t>(0, 3));
  for (std::uint8_t& byte : bytes) byte = dice.percent(96) ? dice.byte() | 1 : dice.byte();
  return bytes;
}

Bytes max9665_command(Script& script) {
  Dice& dice = script.dice();
  const std::uint8_t operation =
      dice.percent(80)
          ? mov
          : low_byte(dice.pick<int>({0x00, dice.byte(), mov ^ 1 << dice.between(0, 7)}));
  const int source = dice.between(0, 7);
  const int valid = source << 4 | (dice.percent(85) ? source ^ 1 : source);
  const int operand =
      dice.percent(70) ? valid : dice.pick<int>({dice.byte(), valid ^ 1 << dice.between(0, 7)});
  Bytes bytes{0x00, operation, low_byte(operand)};
  if (dice.percent(20)) append_word(script, bytes, 0);
  return bytes;
}

Bytes max9665_write(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(15)) return max9665_command(script);
  Bytes bytes{part_of(script).words[any_word(script)].address};
  if (dice.percent(15)) bytes[0] = dice.percent(70) ? low_byte(dice.between(0, 0x21)) : dice.byte();
  if (dice.percent(25)) return bytes;
  for (int words = word_count(dice); words > 0; --words) {
    append_word(script, bytes, dice.percent(20) ? dice.byte() & 0xc0 : 0);
  }
  if (dice.percent(12)) bytes.pop_back();
  return bytes;
}

Bytes max9672_write(Script& script) {
  Dice& dice = script.dice();
  const int pointer = dice.percent(75) ? part_of(script).words[any_word(script)].address
                                       : dice.between(0, dice.pick({0x1f, 0x3f}));
  Bytes bytes{low_byte(pointer | (dice.percent(80) ? 0 : dice.byte() & 0xc0))};
  if (dice.percent(25)) return bytes;
  for (int words = word_count(dice); words > 0; --words) {
    const int quiet = dice.pick({0, 0, latch_bits, latch_bits | burn_bits});
    append_word(script, bytes, dice.percent(words == 1 ? 8 : 1) ? burn_bits : quiet);
  }
  if (dice.percent(12)) bytes.pop_back();
  return bytes;
}

Request write(Script& script, Bytes bytes) {
  return {bus_address(script.chip()), false, std::move(bytes)};
}

Request any_write(Script& script) {
  if (script.dice().percent(4)) return write(script, {});
  switch (part_of(script).family) {
    case Family::max9660:
      return write(script, max9660_write(script));
    case Family::max9665:
      return write(script, max9665_write(script));
    case Family::max9672:
      return write(script, max9672_write(script));
  }
  return {};
}

Request any_read(Script& script) {
  Dice& dice = script.dice();
  const bool long_read = part_of(script).family != Family::max9660 && dice.percent(4);
  return {bus_address(script.chip()), true,
          Bytes(dice.between<std::size_t>(1, long_read ? 66 : 4))};
}

}  // namespace

std::vector<Request> any(Script& script) {
  Dice& dice = script.dice();
  std::vector<Request> requests{dice.percent(80) ? any_write(script) : any_read(script)};
  while (dice.percent(requests.back().bytes.size() == 1 ? 45 : 15)) {
    if (dice.percent(8)) {
      requests.push_back(foreign(script));
    } else {
      requests.push_back(dice.percent(70) ? any_read(script) : any_write(script));
    }
  }
  return requests;
}

std::vector<Request> burn(Script& script) {
  Dice& dice = script.dice();
  const PartInfo& part = part_of(script);
  if (part.family == Family::max9660 || dice.percent(25)) return {burn_vcom(script)};
  if (part.family == Family::max9665) {
    return {write(script, {0x00, mov, low_byte(dice.pick({0x01, 0x45, 0x67}))})};
  }
  Bytes bytes{dice.percent(30) ? std::uint8_t{0} : part.words[any_word(script)].address};
  for (int words = dice.between(0, dice.pick({3, 27})); words > 0; --words) {
    append_word(script, bytes, 0);
  }
  append_word(script, bytes, burn_bits);
  return {write(script, bytes)};
}

Request burn_vcom(Script& script) {
  switch (part_of(script).family) {
    case Family::max9660:
      return write(script, {low_byte(script.dice().byte() & 0xfe)});
    case Family::max9665:
      return write(script, {0x00, mov, 0x23});
    case Family::max9672:
      break;
  }
  Bytes bytes{0x12};
  append_word(script, bytes, burn_bits);
  return write(script, bytes);
}

Request foreign(Script& script) {
  constexpr int general_call = 0x00;
  constexpr int ten_bit_prefix = 0x78;
  Dice& dice = script.dice();
  Request request = dice.percent(70) ? any_write(script) : any_read(script);
  request.address = low_byte(dice.pick(
      {request.address ^ 1 << dice.between(0, 6), request.address ^ 1 << dice.between(0, 6),
       general_call, ten_bit_prefix | dice.between(0, 3), dice.between(0, 0x7f)}));
  return request;
}

}  // namespace gammatwin::traffic
