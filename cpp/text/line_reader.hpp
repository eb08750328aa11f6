#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cpp/text/encoding.hpp"
#include "cpp/text/file.hpp"

namespace gammatwin {

/// The lines of a text file of any size, decoded as by `TextDecoder`.
///
///     LineReader lines(open_file(path), path.string());
///     while (const auto line = lines.next()) ...
class LineReader {
 public:
  LineReader(ByteSource source, std::string name);

  /// The next line without its end, valid until the next call. Throws `InputError` if it is longer
  /// than `limits::line_length`.
  std::optional<std::string_view> next() {
    std::size_t end = std::string_view{text_}.find('\n', begin_);
    if (end == std::string_view::npos && !refill(end)) return std::nullopt;
    const std::string_view line{text_.data() + begin_, end - begin_};
    begin_ = end + 1;
    ++number_;
    return line;
  }

  /// Of the line that `next` last gave, from 1.
  std::uint64_t number() const { return number_; }
  /// "name:number"
  std::string place() const;
  /// Whether that line was the last and had no line end, as in a file that was cut short.
  bool unterminated() const { return unterminated_; }

 private:
  bool refill(std::size_t& end);

  ByteSource source_;
  std::string name_;
  TextDecoder decoder_;
  std::vector<char> buffer_;
  std::string text_;
  std::size_t begin_ = 0;
  std::uint64_t number_ = 0;
  bool drained_ = false;
  bool unterminated_ = false;
};

}  // namespace gammatwin
