#include "sim/suites/regress/runner.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

void check_random_cases(const std::vector<Part>& parts, std::uint64_t cases) {
  const Regression run = regress({.space = {.parts = parts}, .cases = cases});
  std::string repeat = "gammatwin regress --cases " + std::to_string(cases);
  for (const Part part : parts) (repeat += " --chip ") += info(part).name;
  INFO("to see more: " << repeat);
  REQUIRE_FALSE(run.failed_case.has_value());

  const std::vector<coverage::Bin>& bins = coverage::all_bins();
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    INFO("coverage bin " << bins[bin].name);
    if (bins[bin].family == info(parts.front()).family) CHECK(run.tally.hits[bin] > 0);
  }
}

}  // namespace

TEST_CASE("The MAX9660 agrees with the model on random cases that hit every bin", "[max9660]") {
  check_random_cases({Part::max9660}, 90);
}

TEST_CASE("The MAX9665-7 agree with the model on random cases that hit every bin", "[max9665]") {
  check_random_cases({Part::max9665, Part::max9666, Part::max9667}, 90);
}

TEST_CASE("The MAX9672-4 agree with the model on random cases that hit every bin", "[max9672]") {
  check_random_cases({Part::max9672, Part::max9673, Part::max9674}, 90);
}

}  // namespace gammatwin::test
