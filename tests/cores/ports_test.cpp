// What docs/cores.md promises of the ports that the bench sets once, or never looks at.

#include <fmt/format.h>

#include "cpp/scenario/parser.hpp"
#include "sim/devices/rtl/core_device.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "tests/support/catch.hpp"
#include "verilated_cores.h"

namespace gammatwin::test {
namespace {

/// A core on a bench, with its ports within reach.
template <typename Core>
class OpenCore {
 public:
  explicit OpenCore(Part part) : player_(options(part)) {}

  Core* operator->() const { return core_; }

  void play(const std::string& lines) {
    // The device is not told of what the test sets, and wakes at a change of the bus.
    device_->set_pins(bench().pins());
    player_.play(parse_lines({&lines, 1}, "test", bench().chips()));
    for (const Failure& failure : player_.failures()) FAIL(lines << '\n' << failure.message);
  }

  std::pair<int, int> read_back_door(int word) {
    select(word);
    play("wait 1us");
    return {core_->nvm_code_o, core_->nvm_burns_o};
  }

  void write_back_door(int word, Code code, int burns) {
    using Port = std::remove_reference_t<decltype(core_->nvm_code_i)>;
    select(word);
    core_->nvm_code_i = static_cast<Port>(code.value);
    core_->nvm_burns_i = static_cast<Port>(burns);
    core_->nvm_write_i = 1;
    play("wait 1us");
    core_->nvm_write_i = 0;
  }

 private:
  Bench& bench() { return player_.stage().bench(); }

  void select(int word) {
    if constexpr (CorePorts<Core>::has_many_words) core_->nvm_word_i = static_cast<CData>(word);
  }

  BenchOptions options(Part part) {
    context_.threads(1);
    const auto make = [this](const auto&... arguments) {
      auto device = std::make_unique<CoreDevice<Core, 12>>(context_, arguments...,
                                                           [this](Core& core) { core_ = &core; });
      device_ = device.get();
      return device;
    };
    return {.chips = {{.part = part}}, .engine = Engine::rtl, .make_device = make};
  }

  VerilatedContext context_;
  Core* core_ = nullptr;
  Device* device_ = nullptr;
  Player player_;
};

/// Each place of the MTP gets a code and a count of its own, and then their complements.
template <typename Core>
void check_every_place(Part part, int words) {
  OpenCore<Core> core(part);
  core.play("power off\nwait 5us");
  for (const int flip : {0, 0xffff, 0}) {
    const auto contents = [&](int variant, int word) {
      const int place = variant * words + word;
      return std::pair{(place * 17 ^ flip) & 0x3ff, (place * 1'129 ^ flip) & 0xffff};
    };
    for (const bool writing : {true, false}) {
      for (CData variant = 0; variant < 3; ++variant) {
        core->variant_i = variant;
        for (int word = 0; word < words; ++word) {
          const auto [code, burns] = contents(variant, word);
          if (writing) core.write_back_door(word, Code{static_cast<std::uint16_t>(code)}, burns);
          CHECK(core.read_back_door(word) == contents(variant, word));
        }
      }
    }
  }
}

template <typename Core>
void check_addressed(Part part, int address) {
  OpenCore<Core> core(part);
  const auto after = [&](const std::string& lines) {
    core.play(lines + "\nwait 1us");
    core.play("wait 1us");  // one more edge, in case the core only claims to be quiet
    return core->addressed_o != 0;
  };
  CHECK_FALSE(after("start\nbyte 0x20 => nack"));
  CHECK_FALSE(after(fmt::format("start\nbits {:07b}\npins 0 0\nwait 2us\npins 1 0", address)));
  CHECK(after("pins 0 0\nwait 2us\nbits 1 => 0"));
  CHECK(after("start\nbyte 0x20 => nack"));
  CHECK_FALSE(after("stop"));
  CHECK(after(fmt::format("start\nbyte {} => ack", 2 * address)));
  CHECK_FALSE(after("power off"));
}

}  // namespace

TEST_CASE("The back door keeps every bit of every variant's MTP apart", "[ports]") {
  check_every_place<Vmax9665_12>(Part::max9665, 13);
  check_every_place<Vmax9672_12>(Part::max9672, 19);
}

TEST_CASE("A core is addressed from its address to the STOP or a reset", "[ports]") {
  check_addressed<Vmax9660_12>(Part::max9660, 0x4f);
  check_addressed<Vmax9665_12>(Part::max9667, 0x4f);
  check_addressed<Vmax9672_12>(Part::max9674, 0x74);
}

TEST_CASE("A MAX9660 loads what the back door wrote, and shows its burns there", "[ports]") {
  OpenCore<Vmax9660_12> core(Part::max9660);
  core.play("power off\nwait 5us");
  core.write_back_door(0, Code{0x7f}, 31);
  core.write_back_door(0, Code{0x00}, 0);
  core.write_back_door(0, Code{0x2a}, 7);
  core->undefined_i = 1;
  core.play("power on\nwait ready\nr1@0x4f => 0x55");
  core->undefined_i = 0;
  core.play("r1@0x4f => 0x54\nw1@0x4f 0x22 => ack\nwait ready");
  CHECK(core.read_back_door(0) == std::pair{0x11, 8});
}

TEST_CASE("A MAX9665-7 core changes its part and corner in reset", "[ports]") {
  OpenCore<Vmax9665_12> core(Part::max9665);
  // GMA2 as it leaves the factory (MAX9665-MAX9667 Rev 4, Tables 6 to 8), and one past GMA5.
  const std::tuple<CData, int, const char*> parts[]{
      {2, 0x300, "0x01 0x40"}, {1, 0x300, "0x00 0xc0"}, {0, 0x280, "0xff 0xff"}};
  for (const auto& [variant, gma2, at_0x14] : parts) {
    const bool typical = variant == 1;
    core.play("power off\nwait 5us");
    core->variant_i = variant;
    core->typical_i = core->undefined_i = typical;
    core.play(
        fmt::format("power on\nwait 340us\nw0@0x4f => {}\nwait ready", typical ? "ack" : "nack"));
    core.play(fmt::format("w1@0x4f 0x00 r1 => {}", typical ? 0xff : 0));
    core->undefined_i = 0;
    core.play(fmt::format("w1@0x4f 0x14 r2 => {}", at_0x14));
    CHECK(core.read_back_door(5) == std::pair{gma2, 0});
    core.play("w3@0x4f 0x0c 0x01 0x23\nw3@0x4f 0x00 0x01 0x45\nwait ready");
    CHECK(core.read_back_door(5) == std::pair{0x123, 1});
  }
}

TEST_CASE("A MAX9672-4 core changes its part in reset, and its address with A0", "[ports]") {
  OpenCore<Vmax9672_12> core(Part::max9672);
  // GMA1 as it leaves the factory (MAX9672-MAX9674 Rev 4, Table 2).
  const std::pair<CData, int> parts[]{{2, 0x3c2}, {1, 0x3ba}, {0, 0x3b0}};
  for (const auto& [variant, gma1] : parts) {
    const bool odd = variant == 1;
    core.play("power off\nwait 5us");
    core->variant_i = variant;
    core->a0_i = core->undefined_i = odd;
    core.play(fmt::format("power on\nwait ready\nw0@{} => nack\nw1@{} 0x00 r2 => {} {}", 0x75 - odd,
                          0x74 + odd, odd ? 0xff : 0x03, gma1 & 0xff));
    core.play(fmt::format("w3@{} 0x00 0x41 0x23\nwait ready", 0x74 + odd));
    CHECK(core.read_back_door(0) == std::pair{0x123, 1});
  }
}

}  // namespace gammatwin::test
