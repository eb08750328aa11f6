#include <algorithm>
#include <random>

#include "cpp/text/limits.hpp"
#include "cpp/text/line_reader.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

template <typename Unit>
std::string as_bytes(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

/// The lines, each with a line end, from a source that gives `piece` bytes at a time.
std::string read_in_pieces(std::string_view bytes, std::size_t piece) {
  LineReader reader([source = open_bytes(bytes),
                     piece](std::span<char> buffer) { return source(buffer.first(piece)); },
                    "file");
  std::string text;
  while (const auto line = reader.next()) text.append(*line) += '\n';
  return text;
}

}  // namespace

TEST_CASE("Text reads the same however it was saved, and wherever the reads end") {
  using namespace std::string_view_literals;
  const std::string clean = "wait 250 µs\n\n# 5 € each\n";
  std::vector<std::string> files{
      clean, "\xef\xbb\xbf" + clean, "wait 250 µs\r\n\r\n\xef\xbb\xbf# 5 € each\r\n",
      "wait 250 µs\r\r# 5 € each", "wait 250 \xb5s\r\n\n# 5 \x80 each\r"};
  for (const bool big_endian : {false, true}) {
    for (const std::size_t skipped : {0, 1}) {
      files.push_back(
          as_bytes(u"\ufeffwait 250 µs\r\n\r\n# 5 € each"sv.substr(skipped), big_endian));
      files.push_back(as_bytes(U"\ufeffwait 250 µs\n\n# 5 € each\n"sv.substr(skipped), big_endian));
    }
  }
  for (const std::string& file : files) {
    for (const std::size_t piece : {1, 2, 3, 5, 1'000}) CHECK(read_in_pieces(file, piece) == clean);
  }
  CHECK(decode_text(as_bytes(u"\ufeff\U0001f600"sv, false)) == "\U0001f600");
  CHECK(decode_text(std::string{"a\0\0\xd8"
                                "b\0c",
                                7}) == "a\ufffdb\ufffd");
  CHECK(decode_text("\xc0\xaf\xed\xa0\x80") == "À¯í\u00a0€");
}

TEST_CASE("Any bytes decode to clean UTF-8, in pieces as in one go") {
  std::mt19937 random(1);
  const std::string alphabet{"\0\r\naaaa\x80\xa9\xbb\xbf\xc2\xd8\xdc\xe2\xef\xf0\xfe\xff", 19};
  for (int i = 0; i < 3'000; ++i) {
    std::string bytes(random() % 40, ' ');
    for (char& byte : bytes) byte = alphabet[random() % alphabet.size()];
    std::string text = decode_text(bytes);
    REQUIRE(text.find('\r') == std::string::npos);
    REQUIRE(decode_text("text" + text) == "text" + text);
    if (!text.empty() && text.back() != '\n') text += '\n';
    REQUIRE(read_in_pieces(bytes, 1 + random() % 9) == text);
  }
}

TEST_CASE("A reader knows its place, and whether the file was cut short") {
  LineReader reader(open_bytes("one\ntwo"), "file");
  CHECK((reader.next() == "one" && !reader.unterminated()));
  CHECK((reader.next() == "two" && reader.unterminated()));
  CHECK(!reader.next());
  CHECK(reader.place() == "file:2");
}

TEST_CASE("An endless line is refused, and the longest is not") {
  LineReader endless(
      [](std::span<char> buffer) {
        std::ranges::fill(buffer, 'a');
        return buffer.size();
      },
      "file");
  CHECK_THROWS_WITH(endless.next(), has("file:1: the line is longer than the limit"));
  const std::string longest(limits::line_length, 'a');
  CHECK(read_in_pieces(longest, 60'000).size() == longest.size() + 1);
}

TEST_CASE("A file that cannot be used is named, with the cause") {
  const Sandbox sandbox;
  const auto path = sandbox.write("four", "1234");
  CHECK(read_file(path, 4) == "1234");
  CHECK_THROWS_WITH(read_file(path, 3), has("four: is longer than the limit of 3 bytes"));
  CHECK_THROWS_WITH(open_file(sandbox.path() / "none"), has("none: cannot be read: No such file"));
  CHECK_THROWS_WITH(read_file(sandbox.path(), 4), has("Is a directory"));
}

}  // namespace gammatwin::test
