#include "cpp/text/error.hpp"
#include "sim/bench/nvm/nvm.hpp"
#include "tests/fuzz/fuzzer.hpp"

void gammatwin::fuzz::try_input(std::string_view bytes) {
  Nvm nvm;
  try {
    nvm = parse_nvm(bytes, "input");
  } catch (const InputError& error) {
    return require(std::string_view(error.what()).starts_with("input: "),
                   "an error names the file");
  }
  require(parse_nvm(format_nvm(nvm.chips), "saved").chips == nvm.chips, "a save loses nothing");
}
