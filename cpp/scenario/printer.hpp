#pragma once

#include <span>
#include <string>

#include "cpp/scenario/scenario.hpp"

/// Steps and traffic as scenario text, which parses back to the same steps.
namespace gammatwin {

/// One line, without its end. `chips` are the scenario's.
std::string format_step(const Step& step, std::span<const ChipConfig> chips);

/// The `chip` lines, then a line for each step, with loops indented.
std::string format_scenario(const Scenario& scenario);

/// "w1@0x74 0x12 r2"
std::string format_requests(std::span<const Request> requests);

/// What lay on the wire, with its result: "w1@0x74 0x12 r2 => 0x01 0xf0". Always one line, which
/// ends at the first refusal, as a host should; a comment gives whatever followed.
std::string format_transfer(const Transfer& transfer);

/// Steps that put exactly these bytes on the wire and expect these answers: one `step::Transfer`,
/// or raw steps if the host went on after a refusal, acknowledged its last read or sent no STOP.
std::vector<Step> replay_steps(const Transfer& transfer);

}  // namespace gammatwin
