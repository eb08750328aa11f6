#include <string>

#include "sim/devices/board/protocol/protocol.hpp"
#include "sim/fixture/event_decoder.hpp"
#include "tests/fuzz/fuzzer.hpp"

// Six bytes make a request. The rest are both noise on the line and the words of the reply.
void gammatwin::fuzz::try_input(std::string_view bytes) {
  using namespace fixture;
  if (bytes.size() < 6) return;
  const auto word_at = [&](std::size_t at) {
    return static_cast<Word>(static_cast<std::uint8_t>(bytes[at]) << 8 |
                             static_cast<std::uint8_t>(bytes[at + 1]));
  };
  Words words;
  for (std::size_t at = 6; at + 1 < bytes.size(); at += 2) words.push_back(word_at(at));
  const std::string_view noise = bytes.substr(6);

  Query query{Operation::events, static_cast<std::uint8_t>(bytes[1]), word_at(2), word_at(4)};
  if (const auto found = ReplyReader(query).feed(noise)) {
    require(noise.find(encode_reply(query, *found)) != std::string_view::npos,
            "only a whole reply is taken");
  }

  query.value = static_cast<Word>(words.size());
  ReplyReader reader(query);
  require(!reader.feed(noise), "less than a reply is none");
  require(reader.feed(encode_reply(query, words)).has_value(), "a reply is found after any noise");

  EventDecoder decoder;
  for (const Word word : words) {
    const Time before = decoder.now();
    decoder.take(word);
    require(decoder.now() >= before, "time never goes back");
  }
}
