#include "cpp/report/recorder.hpp"

#include <algorithm>

#include "cpp/report/history.hpp"
#include "tests/report/sample.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

Finding finding_at(Time time) {
  Finding finding;
  finding.time = time;
  return finding;
}

/// `count` transfers, each with 20 changes of the lines, and a finding in that numbered `faulty`.
History record(std::uint64_t count, std::uint64_t faulty, bool known_in_time = true) {
  Run run;
  Recorder recorder({.findings = known_in_time ? &run.findings : nullptr, .capacity = 1'024});
  for (std::uint64_t number = 1; number <= count; ++number) {
    const Transfer transfer = vcom_write(number);
    for (int i = 0; i < 20; ++i) recorder.on_pins(transfer.begin + i * 4us, {i % 2 != 0, true});
    if (number == faulty) run.findings.push_back(finding_at(transfer.begin + 50us));
    recorder.add(transfer);
  }
  recorder.finish(run);
  return *run.history;
}

bool kept(const History& history, std::uint64_t number) {
  return std::ranges::any_of(history.transfers.items,
                             [&](const auto& one) { return one.transfer.number == number; });
}

}  // namespace

TEST_CASE("A run within the capacity is kept whole") {
  const History history = record(1'024, 0);
  CHECK(history.transfers.items.size() == 1'024);
  CHECK(history.transfers.gaps.empty());
}

TEST_CASE("Of a long run the beginning, the end and the findings' surroundings are kept") {
  const History history = record(20'000, 9'000);
  CHECK(history.transfers.items.size() < 1'100);
  CHECK(history.transfers.items.size() + history.transfers.left_out == 20'000);
  CHECK(history.transfers.gaps.size() == 2);
  for (const std::uint64_t number : {1, 500, 8'999, 9'000, 9'001, 19'500, 20'000}) {
    CHECK(kept(history, number));
  }
  REQUIRE(history.waveforms.size() == 1);
  CHECK(history.waveforms[0].changes.size() == 1 + 20);
  CHECK(history.waveforms[0].changes[1].time == 9s);
}

TEST_CASE("No waveform is made up for a time that was not kept") {
  CHECK(record(20'000, 9'000, false).waveforms.empty());
}

TEST_CASE("Long transfers count for more of the capacity") {
  Recorder recorder({.capacity = 1'024});
  Transfer transfer = vcom_write(1);
  transfer.messages[0].bytes.resize(8'192);
  for (int i = 0; i < 1'000; ++i) recorder.add(transfer);
  Run run;
  recorder.finish(run);
  CHECK(run.history->transfers.items.size() < 60);
}

TEST_CASE("Each chip has its own busy periods, and the run's end closes the last") {
  Recorder recorder;
  recorder.on_state(1ms, 1, {.phase = Phase::burning});
  recorder.on_state(2ms, 0, {.phase = Phase::reset});
  recorder.on_state(3ms, 1, {.phase = Phase::burning});
  recorder.on_state(4ms, 1, {.phase = Phase::ready});
  Run run{.name = "", .duration = 9ms};
  recorder.finish(run);
  std::vector<std::tuple<std::size_t, Phase, Time, Time>> periods;
  for (const auto& [interval, chip, phase] : run.history->busy.items) {
    periods.emplace_back(chip, phase, interval.begin, interval.end);
  }
  CHECK(periods == decltype(periods){{1, Phase::burning, 1ms, 4ms}, {0, Phase::reset, 2ms, 9ms}});
}

}  // namespace gammatwin::test
