#include "tests/report/sample.hpp"

#include <sstream>

#include "cpp/report/history.hpp"
#include "cpp/report/recorder.hpp"

namespace gammatwin::test {

using namespace std::literals;

namespace {

ChipOutcome burned_max9674() {
  constexpr std::size_t vcom = 16;
  ChipOutcome chip{.config = {Part::max9674},
                   .before = {.phase = Phase::ready, .outputs_on = 0x1ffff},
                   .after = {}};
  chip.before.registers.fill({0x200});
  chip.before.dacs.fill({0x200});
  chip.before.mtp.fill({{0x200}, 0});
  chip.before.mtp[vcom].burns = 4;
  chip.after = chip.before;
  chip.after.registers[vcom] = chip.after.dacs[vcom] = {0x1f0};
  chip.after.mtp[vcom] = {{0x1f0}, 5};
  return chip;
}

/// START, `bits`, STOP, from `time` on.
void clock_out(Recorder& recorder, Time time, std::string_view bits) {
  const auto set = [&](bool scl, bool sda) { recorder.on_pins(time += 800ns, {scl, sda}); };
  set(true, false);
  set(false, false);
  for (const char bit : bits) {
    for (const bool scl : {false, true, false}) set(scl, bit == '1');
  }
  set(false, false);
  set(true, false);
  set(true, true);
}

}  // namespace

std::string awkward_text() {
  return "</script><img src=x><!-- ]]> &amp; \"q\" \\ \x1b[31m \0 \xff µ"s;
}

Transfer vcom_write(std::uint64_t number) {
  const Time begin = number * 1ms;
  return {number,
          begin,
          begin + 95us,
          {{begin, 0x74, false, true, {0x12, 0x41, 0xf0}, {true, true, true}}},
          true};
}

Result sample_result() {
  Run run{.name = "panel.i2c",
          .duration = 40ms,
          .transfers = 3,
          .expectations = 1,
          .chips = {burned_max9674()}};
  run.findings = {{"lost-write", Severity::error, 2'020us, 2, "max9674@0x74", "panel.i2c:7",
                   "a write was refused", "w0@0x74 => nack", "nothing changed",
                   "Rev 4, Nonvolatile Memory", "poll first", 3}};
  Recorder recorder;
  recorder.on_state(1'090us, 0, {.phase = Phase::burning});
  recorder.on_state(32'090us, 0, {.phase = Phase::ready});
  recorder.on_environment(35ms, {.avdd = millivolts(12'500)});
  clock_out(recorder, 2ms, "111010001");
  recorder.add(vcom_write(1), "VCOM = 0x1f0, burn");
  recorder.add({2, 2ms, 2'027us, {{2ms, 0x74, false, false}}, true}, "busy");
  recorder.add(vcom_write(3));
  recorder.finish(run);
  const Table table{.name = "stress",
                    .title = "Passes",
                    .columns = {"pass", "outcome"},
                    .rows = {{{"clean", "recovered"}, Table::Mark::good}},
                    .marked_column = 1,
                    .rows_are_tests = true};
  return {.command = "run", .runs = {run}, .tables = {table}, .fail_on = FailOn::errors};
}

Result awkward_result() {
  const std::string text = awkward_text();
  Result result = sample_result();
  Run& run = result.runs[0];
  run.name = result.summary = text;
  run.findings = {{text, Severity::error, 1ms, 1, text, text, text, text, text, text, text}};
  run.failures = {{Failure::Kind::program, 1ms, text, text + '\n' + text}};
  run.notes = {text};
  History history = *run.history;
  history.transfers.items[0].narration = text;
  run.history = std::make_shared<History>(history);
  result.tables = {{text, text, {text}, {{{text}, Table::Mark::bad}}, 0, true}};
  return result;
}

std::string written(void (*write)(std::ostream&, const Result&), const Result& result) {
  std::ostringstream out;
  write(out, result);
  return out.str();
}

}  // namespace gammatwin::test
