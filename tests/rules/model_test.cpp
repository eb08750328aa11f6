// The model as a library. What it does as a chip is in tests/behaviour.

#include <gammatwin/model.hpp>

#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

bool write_message(Model& model, Time time, std::initializer_list<std::uint8_t> bytes) {
  bool acknowledged = true;
  model.start(time);
  for (const std::uint8_t byte : bytes) {
    model.byte(time, byte);
    acknowledged = acknowledged && model.acknowledges();
    model.ack_clock(time, model.acknowledges());
  }
  model.stop(time);
  return acknowledged;
}

}  // namespace

TEST_CASE("A model is a value: a copy has a future of its own") {
  const Model original({.part = Part::max9660});
  Model copy = original;
  REQUIRE(write_message(copy, 0ms, {0x9e, 0x21}));
  CHECK(copy.state().dacs[0] == Code{0x10});
  CHECK(original.state().dacs[0] == Code{64});
  CHECK(copy != original);
  REQUIRE(write_message(copy, 1ms, {0x9e, 0x81}));
  CHECK(copy == original);
  CHECK(copy.revision() > original.revision());
}

TEST_CASE("A model tells when its next timer ends, and can end it early") {
  Model model({.part = Part::max9674});
  CHECK(model.next_deadline() == never);
  REQUIRE(write_message(model, 1ms, {0xe8, 0x00, 0x43, 0x00}));
  CHECK(model.next_deadline() == 32ms);
  CHECK_FALSE(write_message(model, 2ms, {0xe8}));
  model.advance(model.next_deadline());
  CHECK(write_message(model, 3ms, {0xe8}));
  CHECK(model.state().mtp[0] == MtpWord{Code{0x300}, 1});
}

TEST_CASE("A model starts from given MTP, and adopts a state that is learnt later") {
  Mtp mtp = factory_mtp(Part::max9660);
  mtp[0] = {Code{5}, 30};
  Model model({.part = Part::max9660}, mtp);
  CHECK(model.state().output(0) == Code{5});
  CHECK_FALSE(write_message(model, 0ms, {0x9e, 0x20}));
  model.adopt(Model({.part = Part::max9660}).state());
  CHECK(write_message(model, 0ms, {0x9e, 0x20}));
}

TEST_CASE("Words are found by name, and codes become voltages") {
  CHECK(find_word(Part::max9665, "gma0") == 3U);
  CHECK(find_word(Part::max9672, "gma13") == std::nullopt);
  // The example in MAX9672-MAX9674 Rev 4, 10-Bit DACs.
  CHECK(output_voltage({.part = Part::max9674}, {}, Code{1023}) == Voltage{15'984'375});
}

}  // namespace gammatwin::test
