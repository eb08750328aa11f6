#pragma once

#include "sim/devices/wrapped/design.hpp"
#include "sim/hosts/session.hpp"
#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {

/// What came of a scenario.
struct Outcome {
  Scenario played;  ///< up to the line that failed, or the end of its loop
  Duration duration{};
  std::optional<Failure> failure{};
  std::vector<Judgement::Reading> readings{};
};

/// Plays scenarios on fresh copies of one design.
class Tester {
 public:
  Tester(const Design& design, const SessionOptions& session)
      : design_(design), session_(session) {}

  /// How long a burn of one word keeps it busy, with a margin. 2 s if there is no end to it.
  Duration measure_burn() const;

  Outcome run(const Check& check) const;

  /// Shrinks the scenario of a check that has failed, and saves it in `folder` with its waveform.
  Run explain(const Check& check, const Outcome& outcome,
              const std::filesystem::path& folder) const;

 private:
  BenchOptions bench_for(const Aspects& aspects) const;
  Outcome play(Scenario scenario, const Aspects& aspects) const;

  const Design& design_;
  const SessionOptions& session_;
};

}  // namespace gammatwin::conform
