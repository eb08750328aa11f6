#include "tests/behaviour/sheets.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gammatwin::test {

std::vector<Register> Sheet::registers() const {
  std::vector<Register> all;
  if (single_wire) {
    all = {{"vcommin", 0x02}, {"vcommax", 0x04}, {"vcom", 0x06}};
    for (int i = 0; i < channels; ++i) all.push_back({fmt::format("gma{}", i), 0x08 + 2 * i});
  } else {
    for (int i = 0; i < channels; ++i) all.push_back({fmt::format("gma{}", i + 1), i});
    all.insert(all.end(), {{"vcom", 0x12}, {"vcommin", 0x18}, {"vcommax", 0x19}});
  }
  return all;
}

Register Sheet::find(const std::string& name) const {
  const std::vector<Register> all = registers();
  return *std::ranges::find(all, name, &Register::name);
}

std::string Sheet::write(const Register& word, int code) const {
  return fmt::format("w3{} {} {} {} => ack", at(), word.address,
                     (single_wire ? 0x00 : 0x80) | code >> 8, code & 0xff);
}

std::string Sheet::read(const Register& word, int code) const {
  return fmt::format("w1{} {} r2 => {} {}", at(), word.address, code >> 8, code & 0xff);
}

std::string Sheet::burn_all(const std::vector<int>& codes) const {
  // VCOM is written with the window wide open, so that it takes any code.
  std::string lines = write(find("vcommin"), 0) + '\n' + write(find("vcommax"), 0x3ff) + '\n';
  const std::vector<Register> all = registers();
  if (single_wire) {
    for (std::size_t i = all.size(); i-- > 0;) lines += write(all[i], codes.at(i)) + '\n';
    return lines + "w3@0x4f 0x00 0x01 0x67 => ack";
  }
  std::vector<int> words(0x1a);
  for (std::size_t i = 0; i < all.size(); ++i) words[all[i].address] = codes.at(i);
  words.back() |= 0x4000;
  lines += "w53@0x74 0x00";
  for (const int word : words) lines += fmt::format(" {} {}", word >> 8, word & 0xff);
  return lines + " => ack";
}

std::string Sheet::load_all() const {
  return single_wire ? "w3@0x4f 0x00 0x01 0x76 => ack" : "w1@0x74 0x80 => ack";
}

}  // namespace gammatwin::test
