#pragma once

#include <optional>

#include "sim/hosts/port/calls.hpp"
#include "sim/hosts/session.hpp"

namespace gammatwin::port {

/// Tells the rules of each stretch of time in which a host's line is unknown or driven high.
class LevelWatch {
 public:
  explicit LevelWatch(Session& session) : session_(session) {}

  /// Time is about to pass with these levels. What lasts no time is thus never judged.
  void hold(Levels levels);
  /// The host is done, and the next one starts afresh.
  void finish();

 private:
  struct Line {
    Pins::Line which;
    bool has_been_known = false;
    std::optional<BadLevel::Kind> flaw{};
    Time flawed_since{};
  };

  void hold(Line& line, Twin::Level level, bool is_pulled);

  Session& session_;
  Line scl_{&Pins::scl};
  Line sda_{&Pins::sda};
};

}  // namespace gammatwin::port
