#include <fmt/format.h>

#include <filesystem>
#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

/// Holds each folder here to its list of checksums, and the lists to their own.
const std::string check_the_sums = R"sh(
  set -e
  export LC_ALL=C
  sha256sum -- */SHA256SUMS | diff releases.sha256 -
  for release in */; do
    (cd "$release" &&
      find . ! -type d ! -path ./SHA256SUMS -print0 | sort -z | xargs -0 sha256sum | diff SHA256SUMS -)
  done
)sh";

}  // namespace

TEST_CASE("The files of each release are as they were frozen") {
  const Outcome outcome = Sandbox().run(R"(cd "$SOURCE/tests/compatibility")" + check_the_sums);
  INFO("Frozen files never change; see docs/compatibility.md.\n" << outcome.out << outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("A frozen file that is edited, added or removed is noticed, even with a new list") {
  const std::string change =
      GENERATE(as<std::string>{}, "echo >>0a7c7d9/check.py", "touch 0a7c7d9/stored/.new",
               "rm 0a7c7d9/check.py", "rm 0a7c7d9/check.py && sed -i '/ ..check.py/d' */SHA256SUMS",
               "rm -r 0a7c7d9", "cp -r 0a7c7d9 unpinned");
  CAPTURE(change);
  const Sandbox box;
  REQUIRE(box.run(R"(cp -r "$SOURCE"/tests/compatibility/* . && chmod -R u+w .)").status == 0);
  REQUIRE(box.run(change).status == 0);
  CHECK(box.run(check_the_sums).status != 0);
}

TEST_CASE("What was written against a release, or stored with it, works with this build") {
  const Sandbox box;
  const Outcome installed = box.run(R"(cmake --install "$BUILD" --prefix "$PWD/prefix")");
  INFO(installed.err);
  REQUIRE(installed.status == 0);
  for (const auto& entry :
       std::filesystem::directory_iterator(source_dir() / "tests/compatibility")) {
    if (!entry.is_directory()) continue;
    const std::string release = entry.path().filename().string();
    const Outcome outcome = box.run(fmt::format(
        R"(/usr/bin/python3 "$SOURCE/tests/compatibility/{}/check.py" prefix)", release));
    INFO(release << '\n' << outcome.out << outcome.err);
    CHECK(outcome.status == 0);
  }
}

}  // namespace gammatwin::test
