#include "cpp/scenario/printer.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

Message written(std::vector<std::uint8_t> bytes, std::vector<bool> acks) {
  return {{}, 0x74, false, true, std::move(bytes), std::move(acks)};
}

Message read_back(std::vector<std::uint8_t> bytes, std::vector<bool> acks) {
  return {{}, 0x74, true, true, std::move(bytes), std::move(acks)};
}

Transfer whole(std::vector<Message> messages) {
  return {.messages = std::move(messages), .stopped = true};
}

std::string replay_text(const Transfer& transfer) {
  std::string text;
  for (const Step& step : replay_steps(transfer)) text += format_step(step, {}) + ';';
  return text;
}

}  // namespace

TEST_CASE("Ordinary traffic becomes one line with its result") {
  const std::vector<std::pair<Transfer, std::string>> cases{
      {whole({written({}, {})}), "w0@0x74 => ack"},
      {whole({{.address = 0x4f}}), "w0@0x4f => nack"},
      {whole({written({1}, {true}), {.address = 0x75, .read = true}}),
       "w1@0x74 0x01 r1@0x75 => nack"},
      {whole({written({1}, {true}), written({2, 3}, {true, false})}),
       "w1@0x74 0x01 w2 0x02 0x03 => nack 3"},
      {whole({written({0x12}, {true}), read_back({1, 0xf0}, {true, false})}),
       "w1@0x74 0x12 r2 => 0x01 0xf0"}};
  for (const auto& [transfer, line] : cases) {
    CHECK(format_transfer(transfer) == line);
    CHECK(replay_text(transfer) == line + ';');
  }
}

TEST_CASE("Traffic that no transfer line makes gets a remark, and replays as raw steps") {
  const Transfer pushed_on = whole({written({1, 2}, {false, false})});
  CHECK(format_transfer(pushed_on) == "w1@0x74 0x01 => nack 1  # 1 more byte after the refusal");
  CHECK(replay_text(pushed_on) ==
        "start;byte 0xe8 => ack;byte 0x01 => nack;byte 0x02 => nack;stop;");

  const Transfer cut{.messages = {read_back({3}, {true})}};
  CHECK(format_transfer(cut) == "r1@0x74 => 0x03  # last read byte acknowledged, no STOP");
  CHECK(replay_text(cut) == "start;byte 0xe9 => ack;read ack => 0x03;");

  CHECK(replay_steps(whole(std::vector(43, written({}, {})))).size() == 87);
  CHECK(replay_steps(whole({})).empty());
}

}  // namespace gammatwin::test
