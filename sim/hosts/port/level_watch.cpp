#include "sim/hosts/port/level_watch.hpp"

namespace gammatwin::port {

void LevelWatch::hold(Levels levels) {
  hold(scl_, levels.scl, false);
  hold(sda_, levels.sda, session_.bench().chips_pull_sda());
}

void LevelWatch::hold(Line& line, Twin::Level level, bool is_pulled) {
  using enum BadLevel::Kind;
  std::optional<BadLevel::Kind> flaw;
  if (level == Twin::Level::high) flaw = is_pulled ? contention : driven_high;
  if (level == Twin::Level::unknown) flaw = line.has_been_known ? unknown : never_known;
  // A simulator cannot tell contention from an X that was there before the chip pulled.
  if (flaw == contention && line.flaw == never_known) return;
  line.has_been_known = flaw != never_known;
  if (flaw == line.flaw) return;
  line.flaw = flaw;
  line.flawed_since = session_.bench().now();
  if (flaw && flaw != never_known) session_.report({*flaw, line.which, line.flawed_since});
}

void LevelWatch::finish() {
  for (Line* line : {&scl_, &sda_}) {
    if (line->flaw == BadLevel::Kind::never_known) {
      session_.report({BadLevel::Kind::never_known, line->which, line->flawed_since});
    }
    *line = {line->which};
  }
}

}  // namespace gammatwin::port
