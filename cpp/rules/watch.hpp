#pragma once

#include <memory>

#include "cpp/model/witness.hpp"

namespace gammatwin::rules {

using detail::Note;
using detail::WordSet;
class Subject;

/// Looks after a few related rules for one chip.
class Watch : public detail::Witness {
 public:
  void on_note(const Note& /*note*/) override {}
  /// A byte of a message to the chip has had its ninth clock, and has taken effect.
  virtual void on_byte() {}
  virtual void on_message_end() {}
  virtual void on_transfer_end() {}
  /// The model has followed the change already.
  virtual void on_environment(const Environment& /*before*/) {}
  virtual void finish() {}
};

std::unique_ptr<Watch> watch_burns(Subject& subject);
std::unique_ptr<Watch> watch_lost_writes(Subject& subject);
std::unique_ptr<Watch> watch_words(Subject& subject);  ///< for the 10-bit parts
std::unique_ptr<Watch> watch_max9660(Subject& subject);
std::unique_ptr<Watch> watch_max9665(Subject& subject);
std::unique_ptr<Watch> watch_max9672(Subject& subject);
std::unique_ptr<Watch> watch_ctl(Subject& subject);

}  // namespace gammatwin::rules
