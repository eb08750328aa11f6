#pragma once

#include "sim/hosts/session.hpp"
#include "sim/suites/regress/runner.hpp"

namespace gammatwin {

/// Shrinks a case that failed, saves it in `folder` as a scenario, and plays that file as `sim`
/// would. The waveform goes beside it unless `session` names a file. The run's notes say where
/// both are and how to repeat it.
Run explain_failure(const RegressOptions& options, std::uint64_t number,
                    const std::filesystem::path& folder, SessionOptions session);

}  // namespace gammatwin
