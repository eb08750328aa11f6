#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "sim/hosts/scenario/player.hpp"
#include "tests/behaviour/script.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

/// One message for each core that sets VCOM, and one that reads it.
struct Core {
  std::string chip;
  std::vector<int> write;  ///< from the address byte on
  int code;                ///< that it writes
  int factory;
  std::string restore;
  std::string point;  ///< a transfer after which a read gives VCOM
  std::vector<int> read;

  int address() const { return write.front() >> 1; }

  void begin_write(Script& script, std::size_t bytes) const {
    script.add("start");
    for (std::size_t i = 0; i < bytes; ++i) script.add("byte {} => ack", write[i]);
  }

  void begin_read(Script& script, std::size_t bytes) const {
    script.add("{}\nstart\nbyte {} => ack", point, write.front() | 1);
    for (std::size_t i = 0; i < bytes; ++i) script.add("read ack => {}", read[i]);
  }

  /// From any state of the bus: a START, the write and the read, with every answer checked.
  void write_and_read(Script& script) const {
    begin_write(script, write.size());
    script.add("stop\nexpect out vcom {}", code);
    begin_read(script, read.size() - 1);
    script.add("read nack => {}\nstop", read.back());
  }
};

const std::vector<Core> cores{
    {"max9660", {0x9e, 0x5b}, 0x2d, 0x40, "w1@0x4f 0x81", "w0@0x4f", {0x5a, 0x5a}},
    {"max9667", {0x9e, 6, 1, 0x5a}, 0x15a, 0x200, "w3@0x4f 6 2 0", "w1@0x4f 6", {0x01, 0x5a}},
    {"max9674", {0xe8, 0x12, 0x81, 0x5a}, 0x15a, 0x193, "w1@0x74 0x80", "w1@0x74 0x12", {1, 0x5a}}};

std::string top_bits(int byte, int count) { return fmt::format("{:08b}", byte).substr(0, count); }

void check_timings(const std::vector<std::string>& timings, bool grey = false) {
  for (const Core& core : cores) {
    Script script(core.chip);
    for (const std::string& timing : timings) {
      script.add("speed 400kHz\n{}\n{}", core.restore, timing);
      core.write_and_read(script);
      script.add("w0@{0} w0 w0 => ack\nw0@{0} => ack", core.address());
    }
    script.check({.sweep = Sweep::phases, .grey = grey});
  }
}

/// Times each move of SDA that is not the host's, from the last fall of SCL.
struct SdaWatcher final : Observer {
  explicit SdaWatcher(const Bench& watched) : bench(watched) {}
  bool needs_every_edge() const override { return true; }
  void on_pins(Time time, Pins pins) override {
    if (last.scl && !pins.scl) fell = time;
    // The host's data hold is 0, so it has moved by the time that a chip may.
    if (last.sda != pins.sda && time != fell && !pins.scl) delays.push_back(time - fell);
    if (last.sda != pins.sda && pins.scl && pins != bench.driven()) delays.push_back(never);
    last = pins;
  }

  const Bench& bench;
  Pins last;
  Time fell{};
  std::vector<Duration> delays;
};

struct OutputWatcher final : Observer {
  void on_state(Time time, std::size_t /*chip*/, const ChipState& state) override {
    if (last && state.dacs != last->dacs) changes.insert(time);
    last = state;
  }

  std::optional<ChipState> last;
  std::set<Time> changes;
};

/// When the outputs move, counted from the ninth rise of the last byte of `message`.
std::set<Duration> output_delays(const BenchOptions& options, const Script& setup,
                                 const std::vector<int>& message) {
  Player player(options);
  player.play(setup.scenario());
  Bench& bench = player.stage().bench();
  Host& host = player.stage().host();
  bench.settle();
  OutputWatcher watcher;
  bench.attach(watcher);
  host.start();
  for (const int byte : message) host.write_byte(static_cast<std::uint8_t>(byte));
  const Time rose = bench.now() - host.timing().high;
  host.stop();
  player.finish();
  std::set<Duration> delays;
  for (const Time time : watcher.changes) delays.insert(time - rose);
  return delays;
}

}  // namespace

TEST_CASE("A chip answers one address of the 128", "[BUS-1]") {
  const std::vector<std::pair<std::string, int>> addresses{
      {"max9660", 0x4f},      {"max9665", 0x4f},      {"max9666", 0x4f},
      {"max9667", 0x4f},      {"max9672 a0=0", 0x74}, {"max9673 a0=1", 0x75},
      {"max9674 a0=0", 0x74}, {"max9674 a0=1", 0x75}};
  for (const auto& [chip, own] : addresses) {
    Script script(chip);
    for (int address = 0; address < 128; ++address) {
      script.add("w0@{0} => {1}\nr1@{0} => {1}", address, address == own ? "ack" : "nack");
    }
    script.check();
  }
}

TEST_CASE("Any legal timing works, from 1 Hz to 400 kHz", "[BUS-1]") {
  const std::string shortest_conditions =
      "timing start-hold 600ns\ntiming start-setup 600ns\ntiming stop-setup 600ns\n"
      "timing bus-free 1.3us\n";
  check_timings({"speed 1Hz", "speed 10kHz", "speed 100kHz",
                 shortest_conditions + "timing low 1.3us\ntiming high 1.2us",
                 shortest_conditions + "timing low 1.9us\ntiming high 600ns",
                 shortest_conditions + "timing low 1.3us\ntiming high 600ns\ntiming rise 300ns\n"
                                       "timing fall 300ns"});
}

TEST_CASE("Data may be held for 0 ns, lead SCL by 300 ns or be set up for 100 ns", "[BUS-3]") {
  std::vector<std::string> timings{"timing data-setup 100ns", "timing data-hold 900ns"};
  for (const int lead : {0, 1, 100, 200, 299, 300}) {
    timings.push_back(fmt::format("timing data-hold 0ns\ntiming fall {}ns", lead));
  }
  timings.emplace_back("timing data-hold 0ns\ntiming fall 300ns\ntiming high 600ns");
  timings.emplace_back("timing low 1.3us\ntiming data-setup 100ns");
  check_timings(timings);
}

TEST_CASE("A slow SCL edge that chatters is one edge", "[BUS-2]") {
  check_timings({"timing chatter 40ns", "timing chatter 80ns",
                 "speed 100kHz\ntiming rise 300ns\ntiming fall 300ns\ntiming data-hold 900ns\n"
                 "timing chatter 120ns"},
                true);
}

TEST_CASE("Spikes in every phase of every bit change nothing", "[BUS-2]") {
  for (const Core& core : cores) {
    Script script(core.chip);
    // SCL is low for 6 µs and high for 4. The odd nanoseconds walk through the clock's phases.
    script.add("speed 100kHz");
    const auto spike_bits = [&](std::size_t bytes, const char* wire, int width) {
      for (std::size_t bit = 0; bit < 9 * bytes; ++bit) {
        for (const int offset : {2'000, 4'000, 7'000, 9'000}) {
          script.add("after {}ns spike {} {}ns", bit * 10'007 + offset, wire, width);
        }
      }
    };
    for (const auto& [wire, width] : {std::pair{"scl", 50}, {"sda", 50}, {"scl", 9}, {"sda", 9}}) {
      script.add("{}\nspike {} {}ns\nwait 5us\nbyte {} => nack\nstart", core.restore, wire, width,
                 core.write.front());
      spike_bits(core.write.size(), wire, width);
      for (const int byte : core.write) script.add("byte {} => ack", byte);
      script.add("stop\nexpect out vcom {}", core.code);
      core.begin_read(script, 0);
      spike_bits(2, wire, width);
      script.add("read ack => {}\nread nack => {}\nstop", core.read[0], core.read[1]);
    }
    script.check({Sweep::phases});
  }
}

TEST_CASE("A chip moves SDA 300 to 900 ns after SCL falls", "[BUS-4]") {
  for (const Core& core : cores) {
    Script script(core.chip);
    script.add("timing data-hold 0ns\ntiming low 1511ns");
    core.write_and_read(script);
    script.add("start\nfault stuck-sda\nbits 111111111 1\nstop");
    const Scenario scenario = script.scenario();
    for (const BenchOptions& options : benches(scenario.chips, Sweep::phases)) {
      Player player(options);
      SdaWatcher watcher(player.stage().bench());
      player.stage().bench().attach(watcher);
      CAPTURE(core.chip, options.engine, options.rtl.clock_mhz, options.rtl.clock_phase.count());
      REQUIRE(player.play(scenario));
      REQUIRE(watcher.delays.size() >= 12);
      CHECK(std::ranges::min(watcher.delays).count() >= 300);
      CHECK(std::ranges::max(watcher.delays).count() <= 900);
    }
  }
}

TEST_CASE("A START or STOP at any bit of a write drops the partial byte", "[BUS-5][BUS-9]") {
  for (const Core& core : cores) {
    Script script(core.chip);
    for (std::size_t bytes = 0; bytes < core.write.size(); ++bytes) {
      for (int bits = 0; bits < 8; ++bits) {
        for (const bool stop : {false, true}) {
          script.add("{}", core.restore);
          core.begin_write(script, bytes);
          if (bits > 0) script.add("bits {}", top_bits(core.write[bytes], bits));
          script.add("{}", stop ? "stop" : "start");
          script.add("byte {} => {}", core.write.front(), stop ? "nack" : "ack");
          script.add("expect out vcom {}", core.factory);
          core.begin_write(script, core.write.size());
          script.add("stop\nexpect out vcom {}", core.code);
        }
      }
    }
    script.check({Sweep::phases});
  }
}

TEST_CASE("A START or STOP ends a read wherever SDA is free", "[BUS-5][BUS-7]") {
  for (const Core& core : cores) {
    Script script(core.chip);
    core.write_and_read(script);
    for (const int bits : {1, 3, 4, 6, 8}) {  // before each 1 of 0x5a, and the ninth clock
      for (const bool stop : {false, true}) {
        core.begin_read(script, 1);
        script.add("bits {} => {}", top_bits(0xff, bits), top_bits(0x5a, bits));
        script.add("{}", stop ? "stop\nbits 111111111 => 111111111" : "start\nbits 1 => 1");
        core.write_and_read(script);
      }
    }
    script.check({Sweep::phases});
  }
}

TEST_CASE("Nine clocks free the bus wherever a host restarts in a read", "[BUS-7]") {
  for (const Core& core : cores) {
    Script script(core.chip);
    core.write_and_read(script);
    for (std::size_t clocks = 0; clocks < 9; ++clocks) {
      core.begin_read(script, 0);
      script.add("bits 111111111{0} => {1}1{0}", std::string(clocks, '1'),
                 top_bits(core.read[0], 8));
      core.begin_read(script, 0);
      if (clocks > 0) script.add("bits {}", std::string(clocks, '1'));
      script.add("wait 10ms\nrecover");
      core.write_and_read(script);
    }
    script.check({Sweep::phases});
  }
}

TEST_CASE("Outputs follow a written byte within 1 µs", "[BUS-6]") {
  for (const Core& core : cores) {
    const Script setup(core.chip);
    for (const BenchOptions& options : benches(setup.scenario().chips, Sweep::phases)) {
      CAPTURE(core.chip, options.engine, options.rtl.clock_mhz, options.rtl.clock_phase.count());
      const std::set<Duration> delays = output_delays(options, setup, core.write);
      REQUIRE(delays.size() == 1);
      CHECK((*delays.begin() >= 0us && *delays.begin() <= 1us));
    }
  }
}

TEST_CASE("Outputs follow a load from MTP within 3 µs", "[BUS-6]") {
  Script max9667("max9667");
  max9667.add("w23@0x4f 0x06 0x01=");
  Script max9674("max9674");
  max9674.add("w39@0x74 0x00 0x81=");
  for (const auto& [setup, load] : {std::pair{max9667, std::vector{0x9e, 0x00, 0x01, 0x76}},
                                    std::pair{max9674, std::vector{0xe8, 0x80}}}) {
    for (const BenchOptions& options : benches(setup.scenario().chips, Sweep::phases)) {
      CAPTURE(load, options.engine, options.rtl.clock_mhz, options.rtl.clock_phase.count());
      const std::set<Duration> delays = output_delays(options, setup, load);
      REQUIRE(!delays.empty());
      CHECK((*delays.begin() >= 0us && *delays.rbegin() <= 3us));
    }
  }
}

TEST_CASE("W = 10 moves all outputs in one instant", "[M72-5]") {
  Script setup("max9674");
  setup.add("w39@0x74 0x00 0x01=");
  for (const BenchOptions& options : benches(setup.scenario().chips, Sweep::clocks)) {
    CAPTURE(options.engine, options.rtl.clock_mhz);
    CHECK(output_delays(options, setup, {0xe8, 0x07, 0x82, 0x22}).size() == 1);
  }
}

TEST_CASE("Whatever levels a chip powers up with, only a START begins a message",
          "[BUS-5][PWR-1]") {
  // The levels at power-up, then each later one. SDA falls only while SCL is low.
  const std::vector<std::vector<const char*>> paths{
      {"1 1"},        {"0 1"},        {"0 0"},        {"1 0"},
      {"1 0", "1 1"}, {"0 1", "1 1"}, {"0 0", "1 0"}, {"0 0", "1 0", "1 1"}};
  for (const Core& core : cores) {
    Script script(core.chip);
    for (const auto& path : paths) {
      script.add("power off\npins {}\nwait 10us\npower on\nwait 1ms", path.front());
      for (const char* levels : path) script.add("pins {}\nwait 2us", levels);
      script.add("byte {} => nack\nstop", core.write.front());
      core.write_and_read(script);
    }
    script.check();
  }
}

TEST_CASE("A stuck SDA can be cleared, or stuck afresh, after any of its nine falls",
          "[stuck-sda]") {
  for (const Core& core : cores) {
    Script script(core.chip);
    for (int falls = 0; falls < 9; ++falls) {
      const auto stick_and_clock = [&] {
        script.add("fault stuck-sda");
        for (int fall = 0; fall < falls; ++fall)
          script.add("pins 0 1\nwait 2us\npins 1 1\nwait 2us");
      };
      stick_and_clock();
      script.add("fault clear");
      core.write_and_read(script);
      stick_and_clock();
      script.add("fault stuck-sda\nbits 111111111 => 000000001\nstop");
      core.write_and_read(script);
    }
    script.check();
  }
}

}  // namespace gammatwin::test
