#include "cpp/report/text.hpp"

#include <random>

#include "cpp/report/layout.hpp"
#include "cpp/text/encoding.hpp"
#include "tests/report/sample.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {

TEST_CASE("A finding says when, which bytes, the effect, the source and the remedy") {
  CHECK(render_finding(sample_result().runs[0].findings[0]) ==
        "error[lost-write]: a write was refused\n"
        "  when    2.02 ms, transfer 2, max9674@0x74, panel.i2c:7 (the first of 3)\n"
        "  bytes   w0@0x74 => nack\n"
        "  effect  nothing changed\n"
        "  source  Rev 4, Nonvolatile Memory\n"
        "  remedy  poll first\n");
}

TEST_CASE("The summary gives the outputs, the burns used, the tables and the verdict") {
  const std::string text = render_result(sample_result());
  CHECK_THAT(text, has("max9674@0x74 after 40 ms, 1 burn used (vcom has had 5 of its 300)\n"));
  CHECK_THAT(text, has("gma1  0x200  8.000 V"));
  CHECK_THAT(text, has("vcom  0x1f0  7.750 V"));
  CHECK_THAT(text, has("Passes\n  pass   outcome\n  clean  recovered\n"));
  CHECK(text.ends_with("\nFAILED: 3 transfers, 1 expectation, 1 error\n"));
}

TEST_CASE("An output that is off, or that a recording never showed, has no value") {
  Run run = sample_result().runs[0];
  run.chips[0].after.outputs_on &= ~1U;
  run.chips[0].unknown_after.dacs = 0b10;
  CHECK_THAT(render_run(run), has("gma1  off") && has("gma2  unknown"));
}

TEST_CASE("What fails a command depends on the command") {
  Result result = sample_result();
  const auto verdicts = [&] {
    std::string names;
    for (const FailOn fail_on : {FailOn::failures, FailOn::errors, FailOn::findings}) {
      result.fail_on = fail_on;
      names.append(name_of(verdict_of(result))).append(" ");
    }
    return names;
  };
  CHECK(verdicts() == "passed failed failed ");
  result.runs[0].findings[0].severity = Severity::warning;
  CHECK(verdicts() == "passed passed failed ");
  result.interrupted = true;
  CHECK(verdicts() == "interrupted interrupted failed ");
  result.tables[0].rows[0].mark = Table::Mark::bad;
  CHECK(verdicts() == "failed failed failed ");
  result.tables[0].rows_are_tests = false;
  CHECK(verdicts() == "interrupted interrupted failed ");
  result.runs[0].failures.push_back({Failure::Kind::mismatch, {}, "", "SDA differs"});
  CHECK(verdicts() == "failed failed failed ");
}

TEST_CASE("Colour does not move the columns") {
  std::string coloured = render_result(sample_result(), {.colour = true});
  CHECK_THAT(coloured, has("\x1b[1;31mFAILED\x1b[0m"));
  for (std::size_t at = 0; (at = coloured.find('\x1b')) != std::string::npos;) {
    coloured.erase(at, coloured.find('m', at) + 1 - at);
  }
  CHECK(coloured == render_result(sample_result()));
}

TEST_CASE("Prose is wrapped under its own first word") {
  CHECK(wrapped("note: ", "one two µµµ four", 6, 13) == "note: one two\n      µµµ\n      four\n");
  CHECK(wrapped("", "unbreakable", 2, 4) == "unbreakable\n");
}

TEST_CASE("Text from users cannot steer a terminal") {
  const std::string text = render_result(awkward_result());
  CHECK(text.find_first_of(std::string("\x1b\xff\0", 3)) == std::string::npos);
  CHECK_THAT(text, has(R"(\x1b[31m \x00 \xff µ)"));
  CHECK(printable("\xc0\xaf \xed\xa0\x80 \xc2\x9b \xe2\x82") ==
        R"(\xc0\xaf \xed\xa0\x80 \xc2\x9b \xe2\x82)");
  CHECK(printable("€ 😀\t\n") == "€ 😀\t\n");
}

TEST_CASE("Any bytes become valid UTF-8") {
  std::mt19937 random(1);
  for (int round = 0; round < 2'000; ++round) {
    std::string bytes = "text";
    while (bytes.size() < 16) bytes += static_cast<char>(random() | (random() & 0x80));
    const std::string safe = printable(bytes);
    REQUIRE(decode_text(safe) == safe);
  }
}

}  // namespace gammatwin::test
