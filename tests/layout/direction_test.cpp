#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

/// Three modules under the project's own CMake functions. At first `sim/high` uses `sim/low`, which
/// uses `cpp/model`.
class SmallProject {
 public:
  SmallProject() {
    box_.run("mkdir -p cpp/model sim/low sim/high");
    box_.write("CMakeLists.txt", R"(
      cmake_minimum_required(VERSION 3.22)
      project(small CXX)
      set(GAMMATWIN_UNITY OFF)
      include($ENV{SOURCE}/scripts/cmake/modules.cmake)
      gammatwin_add_modules(cpp/model sim/low sim/high))");
    write_module("cpp/model", "model", "");
    write_module("sim/low", "low gammatwin_model", "");
    write_module("sim/high", "high gammatwin_low", "#include \"sim/low/own.hpp\"");
  }

  /// `declaration` is the module's name and the libraries that it uses.
  void write_module(const std::string& folder, std::string_view declaration,
                    std::string_view header) const {
    box_.write(folder + "/CMakeLists.txt", fmt::format("gammatwin_module({})\n", declaration));
    box_.write(folder + "/own.hpp", fmt::format("#pragma once\n{}\n", header));
    box_.write(folder + "/own.cpp", fmt::format("#include \"{}/own.hpp\"\n", folder));
  }

  Outcome build() const {
    return box_.run("exec 2>&1; cmake -S . -B build -G Ninja && cmake --build build");
  }

  /// What the build printed. It must fail.
  std::string refusal() const {
    const Outcome outcome = build();
    REQUIRE(outcome.status != 0);
    return outcome.out;
  }

 private:
  Sandbox box_;
};

}  // namespace

TEST_CASE("A module that includes from one above it stops the build, until that is undone") {
  const SmallProject project;
  REQUIRE(project.build().status == 0);
  project.write_module("sim/low", "low gammatwin_model", "#include \"sim/high/own.hpp\"");
  const std::string message = "sim/low/own.hpp includes sim/high/own.hpp, but sim/low does not use";
  CHECK_THAT(project.refusal(), has(message));
  CHECK_THAT(project.refusal(), has(message));
  project.write_module("sim/low", "low gammatwin_model", "");
  CHECK(project.build().status == 0);
}

TEST_CASE("A module must declare one below it too, however it spells the include") {
  const std::string header =
      GENERATE("\"sim/low/own.hpp\"", "<sim/low/own.hpp>", "\"../low/own.hpp\"");
  const SmallProject project;
  project.write_module("sim/high", "high", "#include " + header);
  CHECK_THAT(project.refusal(), has("low/own.hpp, but sim/high does not use"));
}

TEST_CASE("Two modules cannot declare each other") {
  const SmallProject project;
  project.write_module("sim/low", "low gammatwin_high", "");
  CHECK_THAT(project.refusal(), has("sim/low uses gammatwin_high, which does not come before it"));
}

TEST_CASE("The model's own headers are closed even to a module that uses the model") {
  const SmallProject project;
  project.write_module("sim/low", "low gammatwin_model", "#include \"cpp/model/own.hpp\"");
  CHECK_THAT(project.refusal(), has("includes cpp/model/own.hpp, which is private to the model"));
}

}  // namespace gammatwin::test
