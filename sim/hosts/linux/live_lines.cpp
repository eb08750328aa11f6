#include "sim/hosts/linux/live_lines.hpp"

#include <ostream>

#include "cpp/report/text.hpp"
#include "cpp/scenario/parser.hpp"
#include "cpp/text/error.hpp"

namespace gammatwin {
namespace {

/// Keeps the start of a transcript, which a loop can make longer than memory.
class LiveTranscript final : public std::streambuf {
 public:
  explicit LiveTranscript(std::function<void()> on_line) : on_line_(std::move(on_line)) {}

  std::string text() const { return full_ ? text_ + "(the rest is left out)\n" : text_; }

 private:
  int_type overflow(int_type letter) override {
    constexpr std::size_t longest = std::size_t{4} << 20;
    if (!full_) text_ += traits_type::to_char_type(letter);
    if (letter != '\n') return letter;
    full_ = text_.size() > longest;
    on_line_();
    return letter;
  }

  std::function<void()> on_line_;
  std::string text_;
  bool full_ = false;
};

}  // namespace

int play_live_lines(Session& session, std::string& text, std::atomic<bool>& stop,
                    const std::function<bool()>& out_of_time) {
  LiveTranscript transcript([&] {
    if (out_of_time()) stop = true;
  });
  std::ostream stream(&transcript);
  try {
    const Scenario scenario = parse_lines({&text, 1}, "do", session.bench().chips());
    const std::size_t known = session.failures().size();
    stop = false;
    const bool passed = session.play(scenario, &stream) && !stop;
    text = transcript.text();
    for (const Failure& failure : std::span(session.failures()).subspan(known)) {
      text += render_failure(failure);
    }
    return passed ? 0 : 1;
  } catch (const InputError& error) {
    text = error.what();
    return 2;
  }
}

}  // namespace gammatwin
