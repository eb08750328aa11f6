#include "sim/suites/regress/evidence.hpp"

#include <fmt/format.h>

#include "cpp/report/output_file.hpp"
#include "cpp/scenario/parser.hpp"
#include "cpp/scenario/printer.hpp"
#include "cpp/text/strings.hpp"
#include "sim/suites/regress/shrink.hpp"

namespace gammatwin {

Run save_and_replay(const Scenario& scenario, const Evidence& evidence, SessionOptions session) {
  session.name = evidence.stem.string() + ".i2c";
  if (session.vcd.empty()) session.vcd = evidence.stem.string() + ".vcd";
  std::vector<std::string> words = evidence.sim_options;
  words.push_back(session.name);
  const std::string replay = "gammatwin sim " + shell_line(words);
  const std::string text = fmt::format("# {}, shrunk from {} lines. Replay: {}\n{}", evidence.title,
                                       evidence.former_lines, replay, format_scenario(scenario));
  OutputFile file(session.name);
  file.stream() << text;
  file.commit();

  session.bench.chips = scenario.chips;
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
  run.notes = {fmt::format("{} shrank to {}; replay it with: {}", evidence.title,
                           count_of(scenario.lines.size(), "line"), replay),
               "its waveform is " + session.vcd.string()};
  return run;
}

Run explain_failure(const RegressOptions& options, std::uint64_t number,
                    const std::filesystem::path& folder, SessionOptions session,
                    const std::string& device) {
  const RandomCase test = random_case(options.space, number);
  session.bench = bench_for(test, options.bench);
  const auto fails = [&](const Scenario& candidate) {
    const bool give_up = session.interrupted != nullptr && *session.interrupted;
    return !give_up && device_fails(candidate, session.bench);
  };
  Evidence evidence{.stem = folder / fmt::format("regress-{}-{}", options.space.seed, number),
                    .title = fmt::format("case {} of seed {}", number, options.space.seed),
                    .former_lines = test.scenario.lines.size(),
                    .sim_options = {}};
  if (!device.empty()) {
    evidence.sim_options = {"--device", device};
  } else if (test.clock_mhz != 12) {
    evidence.sim_options = {"--clock", std::to_string(test.clock_mhz)};
  }
  const Scenario small = fails(test.scenario) ? shrink(test.scenario, fails) : test.scenario;
  return save_and_replay(small, evidence, session);
}

}  // namespace gammatwin
