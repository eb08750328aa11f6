#pragma once

#include <memory>
#include <string>
#include <vector>

#include <gammatwin/gammatwin.h>

#include "tests/support/catch.hpp"

namespace gammatwin::test {

/// Owns a bench of the C API, and passes for one.
class OwnedBench {
 public:
  explicit OwnedBench(const char* chips, std::vector<const char*> options = {}) {
    options.push_back(nullptr);
    bench_.reset(gammatwin_create(chips, options.data()));
    INFO(gammatwin_last_error());
    REQUIRE(bench_ != nullptr);
  }

  operator gammatwin_bench*() const { return bench_.get(); }

  gammatwin_status write(std::uint8_t address, const std::vector<std::uint8_t>& bytes) const {
    return gammatwin_write_read(*this, address, bytes.data(), bytes.size(), nullptr, 0);
  }

  gammatwin_word peek(const char* name) const {
    gammatwin_word word{};
    REQUIRE(gammatwin_peek(*this, name, &word) == GAMMATWIN_OK);
    return word;
  }

  void play(const std::string& lines) const {
    const gammatwin_status status = gammatwin_play(*this, lines.c_str());
    INFO(lines << "\n" << gammatwin_last_error());
    CHECK(status == GAMMATWIN_OK);
  }

  void check_passes() const {
    const gammatwin_status status = gammatwin_finish(*this);
    INFO(gammatwin_report(*this));
    CHECK(status == GAMMATWIN_OK);
  }

 private:
  std::unique_ptr<gammatwin_bench, void (*)(gammatwin_bench*)> bench_{nullptr, gammatwin_destroy};
};

}  // namespace gammatwin::test
