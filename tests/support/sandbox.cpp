#include "tests/support/sandbox.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace gammatwin::test {

Sandbox::Sandbox() {
  std::string pattern = std::filesystem::temp_directory_path() / "gammatwin-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  root_ = pattern;
  folder_ = root_ / "work";
  std::filesystem::create_directory(folder_);
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::filesystem::path Sandbox::write(const std::string& name, std::string_view content) const {
  std::ofstream(folder_ / name, std::ios::binary) << content;
  return folder_ / name;
}

std::string Sandbox::read(const std::string& name) const {
  std::ifstream file(folder_ / name, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + name);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

Outcome Sandbox::run(const std::string& script) const {
  write("../script", script);
  const std::string command = fmt::format(
      "cd '{}' && SOURCE='{}' BUILD='{build}' PATH='{build}':\"$PATH\":/usr/sbin "
      "XDG_CACHE_HOME='{build}/cache' bash ../script </dev/null >../out 2>../err",
      folder_.string(), source_dir().string(), fmt::arg("build", build_dir().string()));
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("../out"),
          read("../err")};
}

}  // namespace gammatwin::test
