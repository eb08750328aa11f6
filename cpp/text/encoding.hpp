#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gammatwin {

struct Utf8Character {
  char32_t value;
  std::size_t length;  ///< in bytes
};

/// The character that `bytes` starts with, if that is well-formed UTF-8. `bytes` is not empty.
std::optional<Utf8Character> first_utf8_character(std::string_view bytes);

inline bool is_utf8_continuation(char byte) { return (byte & 0xc0) == 0x80; }

/// Turns a file, as any editor saved it, into valid UTF-8 with LF line ends and no byte-order mark.
/// It reads UTF-8, UTF-16 and UTF-32, and takes a byte that is not UTF-8 as Windows-1252.
class TextDecoder {
 public:
  /// Appends to `text`. The file may be cut into pieces anywhere.
  void feed(std::string_view bytes, std::string& text);
  void finish(std::string& text);

 private:
  struct Encoding {
    std::size_t unit;  ///< bytes in a code unit
    bool big_endian;
  };

  void decode(std::string_view bytes, bool last, std::string& text);
  std::size_t decode_narrow(std::string_view bytes, bool last, std::string& text);
  std::size_t decode_wide(std::string_view bytes, Encoding encoding, bool last, std::string& text);
  void put(char32_t character, std::string& text);
  static Encoding detect(std::string_view start);

  std::optional<Encoding> encoding_;
  std::string pending_;  ///< the start of a character that the next piece completes
  bool after_cr_ = false;
};

/// The same for a whole file.
std::string decode_text(std::string_view bytes);

}  // namespace gammatwin
