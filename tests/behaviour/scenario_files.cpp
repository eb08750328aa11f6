#include "tests/behaviour/scenario_files.hpp"

#include <algorithm>

#include "cpp/text/line_reader.hpp"
#include "cpp/text/strings.hpp"
#include "tests/support/paths.hpp"

namespace gammatwin::test {
namespace {

std::vector<std::string> header_words(std::string_view text) {
  const std::vector<std::string_view> words = split(text, "# ");
  return {words.begin(), words.end()};
}

}  // namespace

std::vector<ScenarioFile> scenario_files() {
  const std::filesystem::path root = source_dir() / "tests/scenarios";
  std::vector<ScenarioFile> files;
  for (const std::filesystem::path& path : std::filesystem::recursive_directory_iterator(root)) {
    if (path.extension() != ".i2c") continue;
    LineReader lines(open_file(path), path.string());
    const std::string first{lines.next().value_or("")};
    const std::string second{lines.next().value_or("")};
    const std::string also = "# Also on:";
    files.push_back({path, path.lexically_relative(root).replace_extension().string(),
                     header_words(first.substr(0, first.find(':'))),
                     header_words(second.starts_with(also) ? second.substr(also.size()) : "")});
  }
  std::ranges::sort(files, {}, &ScenarioFile::name);
  return files;
}

}  // namespace gammatwin::test
