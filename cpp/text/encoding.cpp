#include "cpp/text/encoding.hpp"

#include <cstring>

namespace gammatwin {
namespace {

constexpr char32_t byte_order_mark = 0xfeff;
constexpr char32_t replacement_character = 0xfffd;
constexpr std::size_t longest_character = 4;

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view from_0x80 = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
  static_assert(from_0x80.size() == 0x20);
  return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

bool is_high_surrogate(char32_t unit) { return unit >= 0xd800 && unit < 0xdc00; }
bool is_low_surrogate(char32_t unit) { return unit >= 0xdc00 && unit < 0xe000; }

bool is_scalar(char32_t character) {
  return character <= 0x10ffff && !is_high_surrogate(character) && !is_low_surrogate(character);
}

std::size_t utf8_length(char32_t character) {
  return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

/// How many bytes at the start need no decoding: ASCII other than CR. Looks at eight at a time.
std::size_t plain_length(std::string_view bytes) {
  constexpr std::uint64_t each_byte = 0x0101'0101'0101'0101;
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= bytes.size(); length += sizeof word) {
    std::memcpy(&word, bytes.data() + length, sizeof word);
    const std::uint64_t borrows_at_cr = (word ^ (each_byte * '\r')) - each_byte;
    if (((word | borrows_at_cr) & (each_byte * 0x80)) != 0) break;
  }
  while (length < bytes.size() && (bytes[length] & 0x80) == 0 && bytes[length] != '\r') ++length;
  return length;
}

}  // namespace

std::optional<Utf8Character> first_utf8_character(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) return Utf8Character{lead, 1};
  const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc0 || lead > 0xf4 || length > bytes.size()) return std::nullopt;
  char32_t character = lead & (0x7fU >> length);
  for (const char next : bytes.substr(1, length - 1)) {
    if (!is_utf8_continuation(next)) return std::nullopt;
    character = character << 6 | (next & 0x3f);
  }
  const bool overlong = utf8_length(character) != length;
  if (overlong || !is_scalar(character)) return std::nullopt;
  return Utf8Character{character, length};
}

void TextDecoder::feed(std::string_view bytes, std::string& text) {
  if (pending_.empty()) return decode(bytes, false, text);
  decode(pending_ + std::string{bytes}, false, text);
}

void TextDecoder::finish(std::string& text) { decode(std::string{pending_}, true, text); }

void TextDecoder::decode(std::string_view bytes, bool last, std::string& text) {
  if (!encoding_ && (last || bytes.size() >= longest_character)) encoding_ = detect(bytes);
  if (encoding_) {
    bytes.remove_prefix(encoding_->unit == 1 ? decode_narrow(bytes, last, text)
                                             : decode_wide(bytes, *encoding_, last, text));
  }
  pending_ = bytes;
}

// Without a byte-order mark, the zero bytes of an ASCII first character give the encoding away.
TextDecoder::Encoding TextDecoder::detect(std::string_view start) {
  const auto zero = [&](std::size_t at) { return at < start.size() && start[at] == 0; };
  if (zero(0) && zero(1)) return {4, true};
  if (zero(0) || start.starts_with("\xfe\xff")) return {2, true};
  if (zero(1) || start.starts_with("\xff\xfe")) return {zero(2) && zero(3) ? 4U : 2U, false};
  return {1, false};
}

std::size_t TextDecoder::decode_narrow(std::string_view bytes, bool last, std::string& text) {
  std::string_view rest = bytes;
  while (!rest.empty()) {
    if (const std::size_t plain = plain_length(rest); plain > 0) {
      const std::size_t skipped = after_cr_ && rest.front() == '\n' ? 1 : 0;
      text.append(rest.data() + skipped, plain - skipped);
      after_cr_ = false;
      rest.remove_prefix(plain);
    } else if (last || rest.size() >= longest_character) {
      const std::optional<Utf8Character> utf8 = first_utf8_character(rest);
      put(utf8 ? utf8->value : from_windows_1252(rest.front()), text);
      rest.remove_prefix(utf8 ? utf8->length : 1);
    } else {
      break;
    }
  }
  return bytes.size() - rest.size();
}

std::size_t TextDecoder::decode_wide(std::string_view bytes, Encoding encoding, bool last,
                                     std::string& text) {
  const std::size_t unit = encoding.unit;
  std::size_t at = 0;
  const auto next_unit = [&] {
    if (at + unit > bytes.size()) return replacement_character;
    char32_t value = 0;
    for (std::size_t i = 0; i < unit; ++i) {
      const char byte = bytes[at + (encoding.big_endian ? i : unit - 1 - i)];
      value = value << 8 | static_cast<unsigned char>(byte);
    }
    return value;
  };
  while (last ? at < bytes.size() : at + longest_character <= bytes.size()) {
    char32_t character = next_unit();
    at += unit;
    if (unit == 2 && is_high_surrogate(character) && is_low_surrogate(next_unit())) {
      character = 0x10000 + ((character & 0x3ff) << 10 | (next_unit() & 0x3ff));
      at += unit;
    }
    put(is_scalar(character) ? character : replacement_character, text);
  }
  return last ? bytes.size() : at;
}

// A byte-order mark is dropped wherever it stands, since files get concatenated.
void TextDecoder::put(char32_t character, std::string& text) {
  const bool ends_crlf = after_cr_ && character == '\n';
  after_cr_ = character == '\r';
  if (ends_crlf || character == byte_order_mark) return;
  if (character < 0x80) {
    text += after_cr_ ? '\n' : static_cast<char>(character);
    return;
  }
  std::size_t following = utf8_length(character) - 1;
  text += static_cast<char>(0xff80 >> following | character >> (6 * following));
  while (following-- > 0) text += static_cast<char>(0x80 | (character >> (6 * following) & 0x3f));
}

std::string decode_text(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  TextDecoder decoder;
  decoder.feed(bytes, text);
  decoder.finish(text);
  return text;
}

}  // namespace gammatwin
