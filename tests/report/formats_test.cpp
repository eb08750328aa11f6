#include "cpp/report/formats.hpp"

#include <nlohmann/json.hpp>

#include "cpp/text/file.hpp"
#include "tests/report/sample.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

using nlohmann::json;

/// What a real XML parser finds: the totals, then each case's name and failure.
std::string read_junit(const Result& result) {
  const Sandbox box;
  box.write("report.xml", written(write_junit, result));
  const Outcome outcome = box.run(R"(/usr/bin/python3 -X utf8 - <<'END'
from xml.etree import ElementTree
suite = ElementTree.parse('report.xml').find('testsuite')
print(suite.get('name'), suite.get('tests'), suite.get('failures'))
for case in suite:
    print(case.get('name'), *(f"[{it.get('type')}] {it.get('message')}" for it in case.iter('failure')))
END)");
  return outcome.out + outcome.err;
}

}  // namespace

TEST_CASE("The manual names every field of the JSON report") {
  Result result = sample_result();
  result.runs[0].failures.push_back({Failure::Kind::expectation, {}, "a:1", "no"});
  const std::string manual = read_file(source_dir() / "docs/reports.md", 1 << 20);
  const json fields = json::parse(written(write_json, result)).flatten();
  std::string missing;
  for (const auto& field : fields.items()) {
    for (json::json_pointer place(field.key()); !place.empty(); place.pop_back()) {
      const std::string name = '`' + place.back() + '`';
      if (name[1] > '9' && manual.find(name) == std::string::npos) missing += name;
    }
  }
  CHECK(missing.empty());
}

TEST_CASE("JSON has null for what a recording never showed") {
  Result result = sample_result();
  result.runs[0].chips[0].unknown_after = {1, 1, 1, 1};
  CHECK(json::parse(written(write_json, result))["runs"][0]["chips"][0]["words"][0]["after"] ==
        json::parse(R"({"register": null, "on": true, "output": null, "output_v": null,
                        "mtp": null, "burns": null})"));
}

TEST_CASE("JSON keeps text as it is, but for bytes that are not UTF-8") {
  std::string expected = awkward_text();
  expected.replace(expected.find('\xff'), 1, "\ufffd");
  const json report = json::parse(written(write_json, awkward_result()));
  CHECK(report["runs"][0]["name"] == expected);
  CHECK(report["tables"][0]["rows"][0]["cells"][0] == expected);
}

TEST_CASE("JUnit has a case for each run and each tested row, and agrees with the verdict") {
  Result result = sample_result();
  CHECK(
      read_junit(result) ==
      "gammatwin.run 2 1\npanel.i2c [lost-write] error[lost-write]: a write was refused\nclean\n");
  result.fail_on = FailOn::failures;
  result.tables[0].rows.push_back({{"absent", "silent"}, Table::Mark::bad});
  CHECK(read_junit(result) ==
        "gammatwin.run 3 1\npanel.i2c\nclean\nabsent [stress] outcome: silent\n");
}

TEST_CASE("JUnit is never empty, and an interrupted command is no pass") {
  CHECK(read_junit({.command = "regress"}) == "gammatwin.regress 1 0\nregress\n");
  CHECK_THAT(read_junit({.command = "sim", .interrupted = true}),
             has("1 1\ncompletion [interrupted]"));
}

TEST_CASE("Text from users stays text in JUnit") {
  CHECK_THAT(read_junit(awkward_result()),
             has("2 2\n"
                 R"(</script><img src=x><!-- ]]> &amp; "q" \ \x1b[31m \x00 \xff µ [program])"));
}

}  // namespace gammatwin::test
