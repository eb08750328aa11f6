#include "cpp/scenario/parser.hpp"
#include "cpp/scenario/printer.hpp"
#include "cpp/text/error.hpp"
#include "tests/fuzz/fuzzer.hpp"

void gammatwin::fuzz::try_input(std::string_view bytes) {
  Scenario scenario;
  try {
    scenario = parse_scenario(bytes, "input");
  } catch (const InputError& error) {
    return require(std::string_view(error.what()).starts_with("input:"), "an error names the file");
  }
  const std::string printed = format_scenario(scenario);
  require(format_scenario(parse_scenario(printed, "printed")) == printed,
          "a printed scenario parses back to itself");
}
