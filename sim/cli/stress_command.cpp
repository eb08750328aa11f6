#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "sim/cli/program_arguments.hpp"
#include "sim/suites/stress/stress.hpp"

namespace gammatwin::cli {
namespace {

class StressCommand final : public Command {
 public:
  Manual manual() const override {
    return {"stress", "run a program under each corner, adapter and fault",
            "Runs the program once as 'run --time virtual' would, then again under each other "
            "corner, undefined-bit value and adapter, and with each fault at each place where it "
            "applies. A table on standard error gives each trial's outcome and the command that "
            "repeats it.\n"
            "A program may recover, or fail loudly with a status other than 0. It fails the "
            "test if it hangs, or if it exits with 0 and leaves the chips in another state than "
            "the first run did.",
            "gammatwin stress --chip max9674 -- i2ctransfer -y 1 w3@0x74 0x12 0x81 0xf0"};
  }

  std::vector<Option> options() override {
    return shared_.with(
        {Shared::chip, Shared::corner, Shared::engine, Shared::rules, Shared::reports},
        program_.with({{"--timeout", "TIME",
                        "a trial has hung after this much real or virtual time (default 10 s more "
                        "than four times the first run)",
                        &program_.timeout},
                       {"--places", "N", "try each fault at no more than N places (default 300)",
                        &places_}}));
  }

  int run() override {
    if (places_ == 0) throw InputError("--places: it must be 1 or more");
    StressOptions options{program_.parse(shared_), run_command(), places_,
                          shared_.strict ? FailOn::findings : FailOn::errors};
    options.clean.transcript = shared_.transcript();
    shared_.check(program_.command);
    const bool shows_progress = !shared_.quiet && isatty(STDERR_FILENO) != 0;
    if (shows_progress) {
      options.on_progress = [](std::size_t done, std::size_t all) {
        std::cerr << fmt::format("\rtrial {} of {}", done + 1, all);
      };
    }

    const StressResult result = stress_program(options, catch_interrupts());
    if (shows_progress) std::cerr << "\r\x1b[K";
    shared_.print(result.clean);
    return conclude_after(result.stop_signal != 0 ? result.stop_signal : interrupting_signal(),
                          shared_,
                          {.command = "stress",
                           .runs = {result.clean},
                           .tables = {result.table},
                           .summary = result.summary});
  }

 private:
  /// The chips are left to each row, with their corner and undefined bits.
  std::vector<std::string> run_command() const {
    SharedOptions rest = shared_;
    rest.chip_specs.clear();
    rest.corner = rest.undefined = "";
    std::vector<std::string> words = rest.repeat_arguments();
    words.insert(words.begin(), {"gammatwin", "run"});
    return words;
  }

  SharedOptions shared_{Console::standard_error};
  ProgramArguments program_;
  std::uint64_t places_ = 300;
};

const bool stress_registered = add_command<StressCommand>();

}  // namespace
}  // namespace gammatwin::cli
