#include "cpp/report/output_file.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {

TEST_CASE("A file is replaced only when the new one is whole, and keeps its permissions") {
  const Sandbox box;
  const auto path = box.write("report", "old");
  std::filesystem::permissions(path, std::filesystem::perms{0640});
  const std::string text(200'000, 'x');
  OutputFile(path).stream() << text;
  CHECK(box.read("report") == "old");

  OutputFile file(path);
  file.stream() << text;
  CHECK(box.read("report") == "old");
  file.commit();
  CHECK(box.read("report") == text);
  CHECK(box.run("ls -A; stat -c %a report").out == "report\n640\n");
}

TEST_CASE("A link is written through, and stays a link") {
  const Sandbox box;
  std::filesystem::create_symlink(box.write("target", "older"), box.path() / "link");
  OutputFile file(box.path() / "link");
  file.stream() << "new";
  file.commit();
  CHECK(box.read("target") == "new");
}

TEST_CASE("A file that cannot be written gives the cause") {
  const Sandbox box;
  CHECK_THROWS_WITH(OutputFile(box.path() / "none/report"), has("its folder does not exist"));
  CHECK_THROWS_WITH(OutputFile(box.path()), has("Is a directory"));
  CHECK_THROWS_WITH(OutputFile(box.write("file", "") / "report"), has("Not a directory"));
  std::filesystem::create_symlink("/dev/full", box.path() / "full");
  OutputFile full(box.path() / "full");
  full.stream() << "text";
  CHECK_THROWS_WITH(full.commit(), has("full: No space left on device"));
}

}  // namespace gammatwin::test
