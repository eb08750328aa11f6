#pragma once

#include "sim/hosts/session.hpp"
#include "sim/suites/regress/runner.hpp"

namespace gammatwin {

/// What to say of a scenario that a suite has found to fail, and has shrunk.
struct Evidence {
  std::filesystem::path stem;  ///< of its files
  std::string title;           ///< "case 3 of seed 1"
  std::size_t former_lines;
  std::vector<std::string> sim_options;  ///< that a replay needs
};

/// Saves the scenario, and plays that file as `sim` would. The waveform goes beside it unless
/// `session` names a file. The run's notes say where both are and how to repeat it.
Run save_and_replay(const Scenario& scenario, const Evidence& evidence, SessionOptions session);

/// Shrinks a case that failed, and does that with it in `folder`. `device` is the file of --device.
Run explain_failure(const RegressOptions& options, std::uint64_t number,
                    const std::filesystem::path& folder, SessionOptions session,
                    const std::string& device = {});

}  // namespace gammatwin
