#include <iostream>

#include "sim/cli/command.hpp"
#include "sim/hosts/linux/live_lines.hpp"
#include "sim/hosts/linux/socket/socket.hpp"

namespace gammatwin::cli {
namespace {

class DoCommand final : public Command {
 public:
  Manual manual() const override {
    return {"do", "inside run: play scenario lines on the live bench",
            "Plays the lines on the bench of the 'gammatwin run' that it is started under, and "
            "prints their transfers. Use it in a test script to cycle the power, put in a fault or "
            "check an output.\n"
            "An expectation that is not met fails both this command and the run. No line is "
            "played if one of them is bad.\n"
            "--verdict ends one test of a suite: it prints that test's findings, and its status is "
            "1 after an error or an unmet expectation.",
            "gammatwin run --chip max9674 -- gammatwin do 'power cycle' show"};
  }

  std::vector<Option> options() override {
    return {
        {.name = "LINE", .value = "", .help = "a scenario line, in quotes", .target = &lines_},
        {"--verdict", "", "then judge all since the last --verdict or factory-reset", &verdict_}};
  }

  int run() override {
    if (lines_.empty() && !verdict_) throw InputError("LINE is missing; give one, or --verdict");
    std::string text = live_request(lines_, verdict_);
    const auto status = static_cast<int>(RunConnection().call(wire::Verb::play, text));
    if (status == bad_input) throw InputError(text);
    std::cout << text;
    return status;
  }

 private:
  std::vector<std::string> lines_;
  bool verdict_ = false;
};

const bool do_registered = add_command<DoCommand>();

}  // namespace
}  // namespace gammatwin::cli
