#include "sim/hosts/random/traffic.hpp"

#include <algorithm>
#include <stdexcept>

#include <gammatwin/internal/family.hpp>

#include "sim/hosts/random/family_traffic.hpp"

namespace gammatwin::traffic {
namespace {

const FamilyTraffic& traffic_for(const Script& script) {
  switch (part_of(script).family) {
    case Family::max9660:
      return max9660_traffic();
    case Family::max9665:
      return max9665_traffic();
    case Family::max9672:
      return max9672_traffic();
  }
  throw std::out_of_range("no such family");
}

// Comparisons go wrong at the ends of the scale and beside the codes that the chip holds.
int any_code(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(60)) return dice.between(0, 1023);
  if (dice.percent(30)) return dice.pick({0, 1, 255, 256, 511, 512, 1022, 1023});
  const int held = script.state().registers[any_word(script)].value;
  return std::clamp(held + dice.between(-1, 1), 0, 1023);
}

Request write(Script& script, Bytes bytes) {
  return {bus_address(script.chip()), false, std::move(bytes)};
}

Request any_write(Script& script) {
  if (script.dice().percent(4)) return write(script, {});
  return write(script, traffic_for(script).any_write(script));
}

Request any_read(Script& script) {
  Dice& dice = script.dice();
  const bool long_read = family_of(script.chip().part).has_pointer() && dice.percent(4);
  return {bus_address(script.chip()), true,
          Bytes(dice.between<std::size_t>(1, long_read ? 66 : 4))};
}

}  // namespace

std::size_t any_word(Script& script) {
  const PartInfo& part = part_of(script);
  if (script.dice().percent(40)) {
    const std::optional<std::size_t> word =
        find_word(part.part, script.dice().pick({"vcom", "vcom", "vcommin", "vcommax"}));
    if (word) return *word;
  }
  return script.dice().between<std::size_t>(0, part.words.size() - 1);
}

void append_word(Script& script, Bytes& bytes, int control_bits) {
  const int code = any_code(script);
  const int ignored = script.dice().percent(30) ? script.dice().byte() & 0x3c : 0;
  bytes.insert(bytes.end(), {low_byte(control_bits | ignored | code >> 8), low_byte(code)});
}

int word_count(Dice& dice) { return dice.percent(92) ? dice.between(1, 3) : dice.between(4, 34); }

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
  return {write(script, traffic_for(script).any_burn(script))};
}

Request burn_vcom(Script& script) { return write(script, traffic_for(script).vcom_burn(script)); }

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
