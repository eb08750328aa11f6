#pragma once

#include <functional>
#include <string>

#include "sim/hosts/session.hpp"

namespace gammatwin {

/// What `gammatwin do` sends as a `wire::Verb::play`.
std::string live_request(const std::vector<std::string>& lines, bool wants_verdict);

/// Carries out a `live_request`, replaces it with what it is to print, and gives its exit
/// status. `stop` is the session's `interrupted`; it is set here if `out_of_time`.
int play_live_lines(Session& session, std::string& text, std::atomic<bool>& stop,
                    const std::function<bool()>& out_of_time);

}  // namespace gammatwin
