// What docs/cores.md promises of the ports that the bench sets once, or never looks at.

#include <fmt/format.h>

#include <algorithm>
#include <span>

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

  /// An edge that the bench knows nothing of.
  void clock() {
    device_->set_pins(bench().pins());
    core_->clock();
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

/// `burn` stores `code` in word 0. The count and the code share a place, and must not touch.
template <typename Core>
void check_store_at_each_count(Part part, const std::string& burn, int code) {
  OpenCore<Core> core(part);
  for (int bit = 0; bit < 16; ++bit) {
    for (const int burns : {(1 << bit) - 1, (0xffff ^ 1 << bit) - 1}) {
      core.play("power off\nwait 5us");
      core.write_back_door(0, Code{static_cast<std::uint16_t>(code ^ 0x3ff)}, burns);
      core.play("power on\nwait ready\n" + burn + "\nwait ready");
      CHECK(core.read_back_door(0) == std::pair{code, burns + 1});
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

template <typename Port>
bool is_clear(const Port& port) {
  const auto bytes = std::as_bytes(std::span{&port, 1});
  return std::ranges::count(bytes, std::byte{0}) == std::ssize(bytes);
}

/// Several times over, since a build may start its registers at random.
template <typename Core>
void check_starts_clear() {
  for (int start = 0; start < 16; ++start) {
    VerilatedContext context;
    context.threads(1);
    Core core(&context);
    core.scl_i = core.sda_i = core.avdd_on_i = core.avdd_burn_i = 1;
    core.eval();
    bool clear = true;
    for (int edge = 0; edge < 40; ++edge) {
      core.clock();
      clear = clear && is_clear(core.phase_o) && is_clear(core.sda_pull_o) &&
              is_clear(core.addressed_o) && is_clear(core.outputs_on_o) &&
              is_clear(core.stored_o) && is_clear(core.dacs_o);
      if constexpr (CorePorts<Core>::has_many_words) clear = clear && is_clear(core.pointer_o);
      if constexpr (CorePorts<Core>::has_i2c_bank) clear = clear && is_clear(core.registers_o);
    }
    CHECK(clear);
  }
}

template <typename Core>
void check_strobes(Part part) {
  OpenCore<Core> core(part);
  const auto pulls_after = [&](CData& strobe) {
    strobe = 1;
    core->clock();
    strobe = 0;
    return core->sda_pull_o != 0;
  };
  CHECK(pulls_after(core->stick_sda_i));
  CHECK(pulls_after(core->stick_sda_i));
  CHECK_FALSE(pulls_after(core->clear_faults_i));
  core.play("power off\nwait 5us");
  CHECK_FALSE(pulls_after(core->stick_sda_i));
}

/// Each of `chores` leaves nothing to do, and `burn` nothing but to wait.
template <typename Core>
void check_rests(Part part, const std::vector<std::string>& chores, const std::string& burn) {
  constexpr IData endless = (1U << 28U) - 1;
  constexpr IData most_of_a_millisecond = 11'000;
  OpenCore<Core> core(part);
  const auto quiet_after = [&](const std::string& lines) {
    core.play(lines + "\nwait 20us");
    return core->quiet_o;
  };
  for (const std::string& chore : chores) REQUIRE(quiet_after(chore) == endless);
  REQUIRE(quiet_after(burn) > most_of_a_millisecond);
  REQUIRE(quiet_after("power off") == endless);
  REQUIRE(quiet_after("power on\nwait 400us") == endless);
}

/// `burn` ends a few microseconds before it stores word 0. Gives how often that was stored, for a
/// supply that fails at each clock of those.
template <typename Core>
std::vector<int> stores_by_failure(Part part, const std::string& burn, bool dvdd_fails) {
  constexpr int reset = 0;
  constexpr int ready = 2;
  constexpr int burning = 3;
  constexpr int microsecond = 12;
  std::vector<int> outcomes;
  for (int delay = 0; delay < 3 * microsecond; ++delay) {
    CAPTURE(dvdd_fails, delay);
    OpenCore<Core> core(part);
    core.play(burn);
    int stores = 0;
    for (int edge = 0; edge < delay + microsecond; ++edge) {
      core.clock();
      if (edge == delay) (dvdd_fails ? core->dvdd_ok_i : core->avdd_burn_i) = 0;
      stores += core->stored_o;
      if (core->stored_o != 0) CHECK(core->phase_o == burning);
    }
    CHECK(core->phase_o == (dvdd_fails ? reset : ready));
    CHECK(core.read_back_door(0).second == stores);
    outcomes.push_back(stores);
  }
  return outcomes;
}

template <typename Core>
void check_failing_store(Part part, const std::string& burn) {
  CAPTURE(burn);
  const std::vector<int> outcomes = stores_by_failure<Core>(part, burn, true);
  CHECK(outcomes.front() == 0);
  CHECK(outcomes.back() == 1);
  CHECK(std::ranges::is_sorted(outcomes));
  CHECK(outcomes == stores_by_failure<Core>(part, burn, false));
}

/// The bench's SDA would stay low, so this makes the STOP at the port.
template <typename Core>
void check_deaf_while_stuck(Part part, int address) {
  OpenCore<Core> core(part);
  core.play(fmt::format("start\nbyte {} => ack\nfault stuck-sda\npins 1 1\nwait 2us", 2 * address));
  core.clock();
  core->sda_i = 1;
  for (int edge = 0; edge < 24; ++edge) core->clock();
  CHECK(core->addressed_o != 0);
  CHECK(core->sda_pull_o != 0);
}

template <typename Core>
void check_outputs_on(Part part, IData when_cool, IData when_hot) {
  OpenCore<Core> core(part);
  core.play("wait 1us");
  CHECK(core->outputs_on_o == when_cool);
  core.play("temp 170C\nwait 5us");
  CHECK(core->outputs_on_o == when_hot);
}

}  // namespace

// PWR-7. The bench reads only the bits of the channels that a part has.
TEST_CASE("A channel that a part lacks is never on", "[ports]") {
  check_outputs_on<Vmax9665_12>(Part::max9665, 0b0000'111111'1, 0b0000'001100'1);
  check_outputs_on<Vmax9665_12>(Part::max9666, 0b00'11111111'1, 0b00'00011000'1);
  check_outputs_on<Vmax9665_12>(Part::max9667, 0b1111111111'1, 0b0000110000'1);
  check_outputs_on<Vmax9672_12>(Part::max9672, 0x1'0fff, 0x1'0000);
  check_outputs_on<Vmax9672_12>(Part::max9673, 0x1'3fff, 0x1'0000);
  check_outputs_on<Vmax9672_12>(Part::max9674, 0x1'ffff, 0x1'0000);
}

// PWR-5
TEST_CASE("A store is whole or lost, whichever supply fails in whichever clock", "[stores]") {
  check_failing_store<Vmax9660_12>(Part::max9660, "w1@0x4f 0x54\nwait 499992us");
  check_failing_store<Vmax9665_12>(Part::max9667, "w3@0x4f 0 1 0x01\nwait 31992us");
  check_failing_store<Vmax9672_12>(Part::max9674, "w5@0x74 0 1 0x55 0x41 0x55\nwait 30992us");
}

TEST_CASE("A core that holds SDA low takes no STOP from noise", "[ports]") {
  check_deaf_while_stuck<Vmax9660_12>(Part::max9660, 0x4f);
  check_deaf_while_stuck<Vmax9665_12>(Part::max9667, 0x4f);
  check_deaf_while_stuck<Vmax9672_12>(Part::max9674, 0x74);
}

TEST_CASE("A core with nothing to do but wait says so in quiet_o", "[ports]") {
  check_rests<Vmax9660_12>(Part::max9660, {"w1@0x4f 0x55 r1", "start\nbyte 0x9e", "stop"},
                           "w1@0x4f 0x54");
  check_rests<Vmax9665_12>(Part::max9667,
                           {"w3@0x4f 6 1 0x55 r1", "start\nbyte 0x9e", "stop", "w3@0x4f 0 1 0x76",
                            "ce 1\nwait 1ms", "ctl high 250us", "ctl low 250us", "ce 0"},
                           "w3@0x4f 0 1 0x67");
  check_rests<Vmax9672_12>(
      Part::max9674,
      {"w3@0x74 0x12 0x81 0x55 r1", "start\nbyte 0xe8", "stop", "w1@0x74 0x40", "w1@0x74 0x80"},
      "w3@0x74 0x00 0x41 0x55");
}

TEST_CASE("A core starts in reset, with its outputs and registers clear", "[ports]") {
  check_starts_clear<Vmax9660_12>();
  check_starts_clear<Vmax9665_12>();
  check_starts_clear<Vmax9672_12>();
}

TEST_CASE("SDA sticks and comes free at the edge that takes the strobe", "[ports]") {
  check_strobes<Vmax9660_12>(Part::max9660);
  check_strobes<Vmax9665_12>(Part::max9667);
  check_strobes<Vmax9672_12>(Part::max9674);
}

// PWR-2. At 400 kHz no address fits into the 10 µs.
TEST_CASE("A MAX9660 refuses a host that is fast enough to address it in its load", "[ports]") {
  OpenCore<Vmax9660_12> core(Part::max9660);
  core.play("timing data-hold 0ns\ntiming low 500ns\ntiming high 350ns\ntiming start-hold 600ns");
  core.play("power off\nwait 20us\npower on\nwait 400ns\nw0@0x4f => nack");
  core.play("wait 10us\nw0@0x4f => ack");
}

TEST_CASE("The back door keeps every bit of every variant's MTP apart", "[ports]") {
  check_every_place<Vmax9665_12>(Part::max9665, 13);
  check_every_place<Vmax9672_12>(Part::max9672, 19);
}

// PWR-6
TEST_CASE("A store gives the code and one more burn, with any bit of the count set", "[ports]") {
  check_store_at_each_count<Vmax9665_12>(Part::max9667, "w3@0x4f 2 1 0x55\nw3@0x4f 0 1 0x01",
                                         0x155);
  check_store_at_each_count<Vmax9672_12>(Part::max9674, "w3@0x74 0 0x42 0xaa", 0x2aa);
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
