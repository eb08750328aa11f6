#include "cpp/scenario/transfer_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

bool starts_message(std::string_view word) {
  return word.size() > 1 && (word[0] == 'r' || word[0] == 'w') &&
         std::string_view{"0123456789?@"}.find(word[1]) != std::string_view::npos;
}

/// As in C, and so in `i2ctransfer`, a leading 0 means octal.
std::optional<std::uint64_t> parse_c_integer(std::string_view word) {
  const std::optional<std::uint64_t> value = parse_integer(word);
  if (!value || word.size() < 2 || word[0] != '0' || word[1] > '9') return value;
  std::uint64_t octal = 0;
  for (const char digit : word) {
    if (digit > '7') {
      throw InputError(in_quotes(word) +
                       " is not octal, which its leading 0 means; drop the 0 or write 0x");
    }
    octal = octal * 8 + static_cast<std::uint64_t>(digit - '0');
  }
  return octal;
}

/// The fill suffixes of `i2ctransfer`: `=` repeats, `+` and `-` count, and `p` is pseudo-random.
std::uint8_t following_byte(std::uint8_t byte, char suffix) {
  if (suffix == 'p') return std::rotl(static_cast<std::uint8_t>((byte ^ 27) + 13), 1);
  return static_cast<std::uint8_t>(byte + (suffix == '+' ? 1 : suffix == '-' ? -1 : 0));
}

/// The bytes up to the next message or `=>`. One with a suffix fills the list up to `size`.
template <typename Byte>
std::vector<Byte> parse_bytes(LineCursor& line, std::size_t size, Byte (*parse)(std::string_view)) {
  std::vector<Byte> bytes;
  while (!line.done() && line.peek() != "=>" && !starts_message(line.peek())) {
    std::string_view word = line.take("a byte");
    if (word == "=" || word == "->" || word == "==" || word == "ack" || word == "nack") {
      throw InputError(fmt::format("unexpected {}; the result follows =>", in_quotes(word)));
    }
    const char suffix = word.back();
    const bool fills = word.size() > 1 && std::string_view{"=+-p"}.find(suffix) != word.npos;
    if (fills) word.remove_suffix(1);
    bytes.push_back(parse(word));
    while (fills && bytes.size() < size) {
      const step::BytePattern last = bytes.back();
      bytes.push_back(last ? Byte{following_byte(*last, suffix)} : Byte{});
    }
  }
  return bytes;
}

void skip_command_line(LineCursor& line) {
  line.accept("$");
  line.accept("sudo");
  if (!line.peek().ends_with("i2ctransfer")) return;
  line.take("i2ctransfer");
  const auto skip_flags = [&] {
    while (line.peek().starts_with('-')) line.take("a flag");
  };
  skip_flags();
  if (!starts_message(line.peek())) line.take("the bus");
  skip_flags();
}

std::size_t parse_length(std::string_view word) {
  if (word == "?") {
    throw InputError("these chips have no SMBus block read; give a length, as in r2");
  }
  const std::optional<std::uint64_t> length = parse_c_integer(word);
  if (!length || *length > limits::message_bytes) {
    throw InputError(fmt::format("{} is not a message length; the limits are 0 to {}",
                                 in_quotes(word), limits::message_bytes));
  }
  return *length;
}

Request parse_request(LineCursor& line, const std::vector<Request>& earlier) {
  const std::string_view head = line.take("a message");
  if (!starts_message(head)) {
    throw InputError(in_quotes(head) + " is not a message; write it like 'w1@0x74 0x12' or 'r2'");
  }
  const std::size_t at = std::min(head.find('@'), head.size());
  const std::size_t length = parse_length(head.substr(1, at - 1));
  if (at == head.size() && (earlier.empty() || line.peek().starts_with('@'))) {
    throw InputError(fmt::format("{} has no address; write it like '{}@0x74', with no space",
                                 in_quotes(head), head.substr(0, 8)));
  }
  Request request{at == head.size() ? earlier.back().address : parse_address(head.substr(at + 1)),
                  head[0] == 'r', parse_bytes(line, length, parse_byte)};
  if (request.read && !request.bytes.empty()) {
    throw InputError(in_quotes(head) + " takes no data; put => before the bytes that you expect");
  }
  if (request.read) request.bytes.resize(length);
  if (request.bytes.size() != length) {
    throw InputError(fmt::format("{} needs {} but has {}; change it to w{} or fix the data",
                                 in_quotes(head), count_of(length, "byte"), request.bytes.size(),
                                 request.bytes.size()));
  }
  return request;
}

void parse_result(LineCursor& line, step::Transfer& transfer) {
  using Expect = step::Transfer::Expect;
  std::size_t read = 0;
  std::size_t written = 0;
  for (const Request& request : transfer.requests)
    (request.read ? read : written) += request.bytes.size();

  if (line.accept("ack")) {
    transfer.expect = Expect::ack;
  } else if (line.accept("nack")) {
    transfer.expect = Expect::nack;
    if (!line.done()) transfer.refused = line.integer("one of the data bytes written", 0, written);
  } else if (read == 0) {
    line.refuse_choice("the result of a transfer that reads nothing", {"ack", "nack"});
  } else {
    transfer.expect = Expect::bytes;
    transfer.bytes = parse_bytes(line, read, parse_byte_pattern);
    if (transfer.bytes.size() != read) {
      throw InputError(fmt::format("the transfer reads {} but => lists {}; xx matches any byte",
                                   count_of(read, "byte"), transfer.bytes.size()));
    }
  }
}

}  // namespace

bool starts_transfer(std::string_view word) {
  return starts_message(word) || word == "$" || word == "sudo" || word.ends_with("i2ctransfer");
}

step::Transfer parse_transfer(LineCursor& line) {
  line.set_example("w1@0x74 0x12 r2 => 0x01 0xf0");
  skip_command_line(line);
  step::Transfer transfer;
  do {
    if (transfer.requests.size() == limits::transfer_messages) {
      throw InputError(fmt::format("a transfer has a limit of {} messages; split it",
                                   limits::transfer_messages));
    }
    transfer.requests.push_back(parse_request(line, transfer.requests));
  } while (!line.done() && line.peek() != "=>");
  if (line.accept("=>")) parse_result(line, transfer);
  return transfer;
}

std::uint8_t parse_byte(std::string_view word) {
  if (word.size() > 1 && word.back() == ',') word.remove_suffix(1);  // pasted from a C array
  const std::optional<std::uint64_t> value = parse_c_integer(word);
  if (!value || *value > 0xff) throw InputError(bad_number(word, "a byte", "0x00 to 0xff"));
  return static_cast<std::uint8_t>(*value);
}

step::BytePattern parse_byte_pattern(std::string_view word) {
  return word == "xx" ? std::nullopt : step::BytePattern{parse_byte(word)};
}

std::uint8_t parse_address(std::string_view word) {
  const std::optional<std::uint64_t> value = parse_c_integer(word);
  if (!value || *value > 0xff) throw InputError(bad_number(word, "an address", "0x00 to 0x7f"));
  if (*value > 0x7f) {
    throw InputError(fmt::format("{} is an 8-bit address; write the 7-bit one, {:#04x}",
                                 in_quotes(word), *value >> 1));
  }
  return static_cast<std::uint8_t>(*value);
}

}  // namespace gammatwin
