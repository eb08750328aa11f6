#include "cpp/text/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"

namespace gammatwin {

LineReader::LineReader(ByteSource source, std::string name)
    : source_(std::move(source)), name_(std::move(name)), buffer_(std::size_t{64} << 10) {}

std::string LineReader::place() const { return fmt::format("{}:{}", name_, number_); }

// Only a line that spans two reads can be too long, so `next` need not check.
bool LineReader::refill(std::size_t& end) {
  text_.erase(0, std::exchange(begin_, 0));
  while (end == std::string::npos && !drained_) {
    const std::size_t searched = text_.size();
    const std::size_t count = source_(buffer_);
    decoder_.feed({buffer_.data(), count}, text_);
    drained_ = count == 0;
    if (drained_) decoder_.finish(text_);
    end = text_.find('\n', searched);
    if (std::min(end, text_.size()) > limits::line_length) {
      throw InputError(
          fmt::format("{}:{}: the line is longer than the limit of {} MiB; is this a text file?",
                      name_, number_ + 1, limits::line_length >> 20));
    }
  }
  if (end != std::string::npos) return true;
  if (text_.empty()) return false;
  unterminated_ = true;
  end = text_.size();
  text_ += '\n';
  return true;
}

}  // namespace gammatwin
