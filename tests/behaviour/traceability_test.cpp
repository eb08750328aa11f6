#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cpp/text/file.hpp"
#include "cpp/text/strings.hpp"
#include "tests/behaviour/scenario_files.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace gammatwin::test {
namespace {

using TestsByBehaviour = std::map<std::string, std::vector<std::string>>;

std::vector<std::string> all_behaviours() {
  std::vector<std::string> all;
  for (const auto& [group, count] : {std::pair{"BUS", 11},
                                     {"PWR", 7},
                                     {"WIN", 3},
                                     {"M60", 6},
                                     {"M65", 6},
                                     {"CTL", 5},
                                     {"M72", 7}}) {
    for (int i = 1; i <= count; ++i) all.push_back(fmt::format("{}-{}", group, i));
  }
  all.insert(all.end(), {"refuse-byte", "absent", "stuck-sda", "slow-burn", "worn-out",
                         "power-loss", "low-avdd"});
  return all;
}

std::string whole_text(const std::filesystem::path& path) { return read_file(path, 1 << 20); }

/// Reads the tags in the source, since Catch2 2 and 3 share no way to list them.
void add_tagged_cases(const std::filesystem::path& source, TestsByBehaviour& tests) {
  const std::string text = whole_text(source);
  const std::string opening = "\nTEST_CASE(";
  for (std::size_t at = text.find(opening); at != text.npos; at = text.find(opening, at + 1)) {
    const std::string head = text.substr(at, text.find(") {", at) - at);
    const std::vector<std::string_view> pieces = split(head, "\"");
    if (!pieces.back().starts_with('[')) continue;
    for (const std::string_view tag : split(pieces.back(), "[]")) {
      tests[std::string{tag}].push_back(fmt::format("*{}*", pieces.at(1)));
    }
  }
}

TestsByBehaviour find_tests() {
  TestsByBehaviour tests;
  for (const auto& entry : std::filesystem::directory_iterator(source_dir() / "tests/behaviour")) {
    add_tagged_cases(entry.path(), tests);
  }
  for (const ScenarioFile& file : scenario_files()) {
    for (const std::string& behaviour : file.covers)
      tests[behaviour].push_back('`' + file.name + '`');
  }
  for (auto& [behaviour, names] : tests) std::ranges::sort(names);
  return tests;
}

}  // namespace

TEST_CASE("Every behaviour has a test, and every test names real behaviours") {
  std::vector<std::string> tested;
  for (const auto& [behaviour, names] : find_tests()) tested.push_back(behaviour);
  std::vector<std::string> all = all_behaviours();
  std::ranges::sort(all);
  CHECK(tested == all);
}

TEST_CASE("The table in docs/behaviours.md lists the tests that there are") {
  const std::string page = whole_text(source_dir() / "docs/behaviours.md");
  std::map<std::string, std::string> listed;
  for (const std::string_view line : split(page, "\n")) {
    const std::vector<std::string_view> cells = split(line, "|");
    if (line.starts_with('|')) listed[std::string{trimmed(cells.front())}] = trimmed(cells.back());
  }
  for (const auto& [behaviour, names] : find_tests()) {
    INFO("the last cell of the row for " << behaviour);
    CHECK(listed[behaviour] == joined(names, "; "));
  }
}

}  // namespace gammatwin::test
