#define CATCH_CONFIG_RUNNER
#include <cstdlib>

#include "tests/support/catch.hpp"

// NOLINTNEXTLINE(bugprone-exception-escape): Catch2 reports what its tests throw
int main(int argc, char** argv) {
  // RTL whose quiet_o is false fails a test at once, where it would only have made it slow.
  setenv("GAMMATWIN_STRICT_QUIET", "1", 1);
  return Catch::Session().run(argc, argv);
}
