#include <fmt/format.h>

#include <iostream>

#include "cpp/report/layout.hpp"
#include "cpp/report/output_file.hpp"
#include "cpp/text/quantity.hpp"
#include "sim/cli/shared_options.hpp"
#include "sim/devices/wrapped/design.hpp"
#include "sim/devices/wrapped/wrap/wrap.hpp"

namespace gammatwin::cli {
namespace {

class WrapCommand final : public Command {
 public:
  Manual manual() const override {
    return {
        "wrap", "turn your own RTL of a chip into a device",
        "Compiles a Verilog or SystemVerilog design with Verilator, for --device in conform, "
        "sim, regress and run, and prints how its ports were connected.\n"
        "Ports with the usual names are found unaided. The roles for --port are clk, reset, "
        "scl, sda, sda_out and sda_oe; and, if the design has them, dvdd_ok, avdd_on, avdd_burn, "
        "hot, cool, a0, ce, ctl_low, ctl_high, ctl_ramp, ctl_vpp, outputs_on, gamma_on, vcom, "
        "gamma and gma0 to gma16. A role with _n after it is active low, and the role none leaves "
        "a port alone.",
        "gammatwin wrap --top my_chip --clock 20MHz --port reset_n=por_n -o chip.so my_chip.v"};
  }

  std::vector<Option> options() override {
    return {{"--top", "MODULE", "the chip's module", &options_.top, {}, true},
            {"--clock", "RATE", "the rate at which to clock it, such as 20MHz", &clock_, {}, true},
            {"--port", "ROLE=NAME", "connect a port; repeat it for several", &options_.ports},
            {"--tie", "NAME=N", "hold an input at this value, and not at 0", &options_.ties},
            {"-I", "FOLDER", "look there for included files and for modules", &folders_},
            {"-D", "NAME[=TEXT]", "define a macro", &macros_},
            {"-G", "NAME=VALUE", "set a parameter of the module", &options_.parameters},
            {"-f", "FILE", "take further files and flags for Verilator from this list", &lists_},
            {"-o", "FILE", "the device to write (default chip.so)", &output_},
            {"FILE", "", "a source file; after --, any argument for Verilator", &words_}};
  }

  int run() override {
    complete_options();
    const std::atomic<bool>& stop = catch_interrupts();
    try {
      print(wrap::compile(options_));
    } catch (const InputError&) {
      if (!stop) throw;
    }
    if (stop) return ended_by(interrupting_signal());
    const Design design(output_);
    std::cout << fmt::format("wrote {}: {} at {}\n", output_, options_.top,
                             format_rate(options_.clock_hz));
    if (const char* const reason = design.code().never_idle) {
      std::cout << "note: every idle cycle will be clocked, since " << reason << '\n';
    }
    if (const auto trouble = design.trouble()) std::cerr << "warning: " << *trouble << '\n';
    return passed;
  }

 private:
  void complete_options() {
    constexpr Range<std::int64_t> rates{100'000, 2'000'000'000};
    options_.clock_hz = parse_rate(clock_);
    if (!rates.holds(options_.clock_hz)) {
      throw InputError("--clock must be from 100 kHz to 2 GHz, not " + in_quotes(clock_));
    }
    if (words_.empty() && lists_.empty()) throw InputError("name the design's source files");
    for (const std::string& word : words_) {
      if (word.starts_with("-G")) {
        options_.parameters.push_back(word.substr(2));
      } else {
        options_.verilator_arguments.push_back(word);
      }
    }
    for (const std::string& parameter : options_.parameters) {
      if (parameter.find('=') != std::string::npos) continue;
      throw InputError(fmt::format("-G {0} needs a value: -G {0}=1", parameter));
    }
    const std::string suffix = std::filesystem::path(output_).extension();
    const bool is_source = suffix == ".v" || suffix == ".sv" || suffix == ".vh" || suffix == ".svh";
    if (is_source || OutputFile::is_standard_output(output_)) {
      throw InputError(fmt::format("-o names the device to write, such as chip.so, and not {}",
                                   in_quotes(output_)));
    }
    std::vector<std::string> inputs = words_;
    inputs.insert(inputs.end(), lists_.begin(), lists_.end());
    SharedOptions().check(inputs, {output_});
    options_.output = output_;

    std::vector<std::string>& arguments = options_.verilator_arguments;
    for (const std::string& folder : folders_) arguments.push_back("-I" + folder);
    for (const std::string& macro : macros_) arguments.push_back("-D" + macro);
    for (const std::string& list : lists_) arguments.insert(arguments.end(), {"-f", list});
    arguments.emplace_back("--relative-includes");
  }

  static void print(const wrap::Wiring& wiring) {
    std::vector<std::vector<std::string>> rows{{"port", "role", ""}};
    for (const auto& [role, port, inverted] : wiring.connections) {
      rows.push_back({port.name, role->name + (inverted ? "_n" : ""),
                      (inverted ? "when low: " : "") + role->meaning});
    }
    for (const auto& [port, value] : wiring.ties)
      rows.push_back({port.name, "", "tied to " + value});
    for (const wrap::Port& port : wiring.open) rows.push_back({port.name, "", "not connected"});
    std::cout << in_columns(rows);
  }

  wrap::Options options_;
  std::string clock_;
  std::vector<std::string> words_;
  std::vector<std::string> folders_;
  std::vector<std::string> macros_;
  std::vector<std::string> lists_;
  std::string output_ = "chip.so";
};

const bool wrap_registered = add_command<WrapCommand>();

}  // namespace
}  // namespace gammatwin::cli
