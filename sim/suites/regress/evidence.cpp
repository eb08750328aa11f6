#include "sim/suites/regress/evidence.hpp"

#include <fmt/format.h>

#include "cpp/report/output_file.hpp"
#include "cpp/scenario/parser.hpp"
#include "cpp/scenario/printer.hpp"
#include "sim/suites/regress/shrink.hpp"

namespace gammatwin {

Run explain_failure(const RegressOptions& options, std::uint64_t number,
                    const std::filesystem::path& folder, SessionOptions session) {
  const RandomCase test = random_case(options.space, number);
  const BenchOptions bench = bench_for(test, options.bench);
  const auto fails = [&](const Scenario& candidate) {
    const bool give_up = session.interrupted != nullptr && *session.interrupted;
    return !give_up && device_fails(candidate, bench);
  };
  const Scenario small = fails(test.scenario) ? shrink(test.scenario, fails) : test.scenario;

  const std::string stem = fmt::format("regress-{}-{}", options.space.seed, number);
  session.name = (folder / (stem + ".i2c")).string();
  if (session.vcd.empty()) session.vcd = folder / (stem + ".vcd");
  const std::string replay = fmt::format(
      "gammatwin sim {}{}", test.clock_mhz == 12 ? "" : fmt::format("--clock {} ", test.clock_mhz),
      session.name);
  const std::string text =
      fmt::format("# Case {} of seed {}, shrunk from {} lines. Replay: {}\n{}", number,
                  options.space.seed, test.scenario.lines.size(), replay, format_scenario(small));
  OutputFile file(session.name);
  file.stream() << text;
  file.commit();

  session.bench = bench;
  session.bench.chips = small.chips;
  session.interrupted = nullptr;
  Session replayed(session);
  replayed.play(parse_scenario(text, session.name), nullptr);
  Run run = replayed.finish();
  // The traffic breaks the rules on purpose.
  run.findings.clear();
  if (run.failures.empty()) {
    run.failures.push_back(
        {Failure::Kind::mismatch, Time{0}, session.name,
         "the case failed, but its replay passes: the device is not repeatable"});
  }
  run.notes.push_back(fmt::format("case {} shrank to {} lines; replay it with: {}", number,
                                  small.lines.size(), replay));
  run.notes.push_back("its waveform is " + session.vcd.string());
  return run;
}

}  // namespace gammatwin
