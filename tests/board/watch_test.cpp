#include "sim/fixture/script.hpp"
#include "sim/hosts/session.hpp"
#include "tests/board/rig.hpp"

namespace gammatwin::test {
namespace {

using namespace fixture;

struct BusLog final : Observer {
  void on_bus(const BusEvent& event) override { events.push_back(event); }
  std::vector<BusEvent> events;
};

std::vector<BusEvent> recorded_bus_events(RegisterClient& client) {
  EventDecoder decoder;
  std::vector<BusEvent> events;
  for (const Word word : client.events(0, client.read(reg::head))) {
    const auto event = decoder.take(word);
    if (event && std::holds_alternative<BusEvent>(*event))
      events.push_back(std::get<BusEvent>(*event));
  }
  return events;
}

std::vector<std::string> rules_broken(const Run& run) {
  std::vector<std::string> names;
  names.reserve(run.findings.size());
  for (const Finding& finding : run.findings) names.emplace_back(finding.rule);
  return names;
}

Run watched(SimulatedBoard& simulated, Board& board, const std::string& host) {
  Watch watch(board, {});
  drive(simulated, host);
  Run run;
  watch.finish(run);
  return run;
}

Run play_lines(Board& board, const std::vector<std::string>& lines) {
  return play_script(board, parse_lines(lines, "lines", std::span{&board.chip(), 1}), {});
}

}  // namespace

TEST_CASE("The board records what the bench's monitor sees, to a microsecond") {
  QuickBoard quick;
  RegisterClient client(quick.board);
  client.write(reg::control, control::record);
  BusLog log;
  drive(quick.board, R"(chip max9674
    w3@0x74 0x12 0x81 0xf0
    w1@0x74 0x12 r2
    w1@0x20 0x55
    wait 3ms
    timing data-hold 0ns
    after 11.7us spike scl 50ns
    after 14.3us spike sda 50ns
    w3@0x74 0x00 0x82 0xaa
    start
    bits 1110
    start
    byte 0xe8
    bits 01
    stop
    wait 2us
    pins 1 0
    wait 1us
    pins 1 1
    wait 2us
    start
    byte 0xe8
    stop)",
        Engine::rtl, &log);
  const std::vector<BusEvent> events = recorded_bus_events(client);
  REQUIRE(events.size() == log.events.size());
  REQUIRE(events.size() > 40);
  const Duration offset = events[0].time - log.events[0].time;
  for (std::size_t i = 0; i < events.size(); ++i) {
    INFO("event " << i);
    CHECK(events[i].kind == log.events[i].kind);
    CHECK(events[i].value == log.events[i].value);
    CHECK(std::chrono::abs(events[i].time - offset - log.events[i].time) <= 1us);
  }
}

TEST_CASE("A host gets the same findings on the board as on the bench") {
  const std::string host = R"(chip max9667
    w3@0x4f 0x00 0x01 0x99
    w2@0x4f 0x06 0x01
    w0@0x4e
    avdd 12V
    w3@0x4f 0x00 0x01 0x23
    wait 100us
    dvdd 0V
    wait 100us
    dvdd 3.3V
    w3@0x4f 0x06 0x01 0x00
    wait 1ms)";
  Session bench({.name = "bench", .bench = {.chips = {{Part::max9667}}, .engine = Engine::model}});
  bench.play(parse_scenario(host, "host"), nullptr);
  const Run expected = bench.finish();
  REQUIRE(expected.findings.size() >= 3);

  QuickBoard quick;
  Board board(quick.board);
  board.fit({Part::max9667});
  const Run run = watched(quick.board, board, host);
  CHECK(rules_broken(run) == rules_broken(expected));
  CHECK(run.transfers == 5);
}

TEST_CASE("A chip that was used before the watch raises no false finding") {
  QuickBoard quick;
  Board board(quick.board);
  drive(quick.board, "chip max9674\nw3@0x74 0x12 0x81 0xf0");
  const Run run = watched(quick.board, board, "chip max9674\nw1@0x74 0x12 r2 => 0x01 0xf0");
  CHECK(run.findings.empty());
  CHECK_THAT(run.notes.front(), has("begin with 'power cycle'"));
}

TEST_CASE("An overflow of the event ring fails the run") {
  QuickBoard quick;
  Board board(quick.board);
  Watch watch(board, {});
  board.client().events(40, 0);  // as if all but 40 words of the ring were unread
  drive(quick.board, "chip max9674\nrepeat 20\nw0@0x74\nend");
  Run run;
  watch.finish(run);
  REQUIRE(run.failures.size() == 1);
  CHECK_THAT(run.failures[0].message, has("overflowed"));
  CHECK(run.transfers >= 6);
  CHECK(run.transfers <= 8);
}

TEST_CASE("The event ring wraps round, and never overwrites what has not been freed") {
  QuickBoard quick;
  RegisterClient client(quick.board);
  client.write(reg::control, control::record);
  const auto record_words = [&](int count) {
    for (int words = 0; words < count; words += 2) {
      quick.board.inputs.pins ^= input::a0;
      for (int clock = 0; clock < 6; ++clock) quick.board.clock();
    }
  };
  record_words(200);
  const Words unread = client.events(100, 4);
  record_words(65'300);
  CHECK((client.read(reg::status) & status::events_lost) == 0);
  record_words(200);
  CHECK((client.read(reg::status) & status::events_lost) != 0);
  CHECK(client.read(reg::head) == 99);
  CHECK(client.events(100, 4) == unread);
  const Words seam = client.events(0xffff, 2);
  CHECK((seam[0] >> 12) + (seam[1] >> 12) == 6 + 9);  // the inputs, and their time stamp
}

TEST_CASE("Lines that set supplies and faults reach the chip") {
  QuickBoard quick;
  Board board(quick.board);
  const auto after = [&](const std::vector<std::string>& lines, const std::string& host) {
    const Run run = play_lines(board, lines);
    for (const Failure& failure : run.failures) FAIL(failure.message);
    drive(quick.board, "chip max9674\n" + host);
  };
  after({"fault absent"}, "w0@0x74 => nack");
  CHECK(board.lasting_faults() == std::vector{Fault{Fault::Kind::absent}});
  after({"fault clear", "fault refuse-byte 3"}, "w3@0x74 0x12 0x81 0xf0 => nack 2");
  after({"fault stuck-sda"}, "bits 111111111 => 00000000x\nrecover\nw0@0x74 => ack");
  after({"power off", "expect out vcom off"}, "w0@0x74 => nack");
  after(
      {"power on", "wait ready", "temp 165C", "expect out gma1 off", "temp 151C",
       "expect out gma1 off", "temp 150C", "expect out gma1 0x3c2", "avdd 7.9V",
       "expect out vcom off", "avdd 16V", "ref 10.24V", "expect out vcom 4.03V", "fault low-avdd"},
      "w3@0x74 0x12 0x41 0xf0 => ack\nw0@0x74 => ack");
  after({"expect reg vcom 0x1f0", "fault clear", "power cycle", "expect reg vcom 0x193",
         "fault power-loss 1ms"},
        "w3@0x74 0x12 0x41 0xf0 => ack\nwait 2.3ms\nw1@0x74 0x12 r2 => 0x01 0x93");
  after({"expect burns vcom 0", "fault worn-out"}, "w3@0x74 0x12 0x41 0xf0 => ack");
  after({"expect burns vcom 1", "expect mtp vcom 0x193"}, "w0@0x74 => ack");
  CHECK(play_lines(board, {"repeat 2", "expect mtp vcom 0", "end"}).failures.size() == 1);
}

TEST_CASE("The sigma-delta pins give VCOM and the chosen channel, and nothing while they are off") {
  QuickBoard quick;
  Board board(quick.board);
  const auto duties = [&] {
    std::pair high{0, 0};
    for (int clock = 0; clock < 1024; ++clock) {
      quick.board.clock();
      high.first += static_cast<int>(quick.board.outputs().vcom);
      high.second += static_cast<int>(quick.board.outputs().gamma);
    }
    return high;
  };
  CHECK(duties() == std::pair{0x193, 0x3c2});
  board.put_on_gamma_pin(15);
  CHECK(duties() == std::pair{0x193, 0x03c});
  board.set_temperature(celsius(170));
  CHECK(duties() == std::pair{0x193, 0});
  CHECK_FALSE(quick.board.outputs().activity);
  drive(quick.board, "chip max9674\nw0@0x74");
  CHECK(quick.board.outputs().activity);
}

}  // namespace gammatwin::test
