#include <random>

#include "tests/board/rig.hpp"

namespace gammatwin::test {
namespace {

using namespace fixture;
using namespace std::string_literals;

std::string random_bytes(std::mt19937& random, std::size_t most) {
  std::string bytes(random() % (most + 1), '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

/// Flips a bit, loses a byte or adds one, short of either end.
std::string damaged(std::string frame, std::mt19937& random) {
  const std::size_t at = 1 + random() % (frame.size() - 3);
  switch (random() % 3) {
    case 0:
      return frame.erase(at, 1);
    case 1:
      return frame.insert(at + 1, 1, static_cast<char>(~frame[at + 1]));
    default:
      frame[at] = static_cast<char>(frame[at] ^ 1 << random() % 8);
      return frame;
  }
}

std::string answer_to(SimulatedBoard& board, const std::string& bytes) {
  board.send(bytes);
  board.run(200us);
  return board.take_sent();
}

/// Answers every request with the same words.
class Impostor final : public Port {
 public:
  explicit Impostor(Words words) : words_(std::move(words)) {}
  std::string name() const override { return "port"; }
  void send(std::string_view /*bytes*/) override {}
  std::string receive(std::chrono::milliseconds /*patience*/) override {
    return encode_reply({Operation::read, 1, 0, 2}, words_);
  }

 private:
  Words words_;
};

/// Damages the next request or the next reply when told to.
class NoisyLine final : public Port {
 public:
  explicit NoisyLine(Port& port) : port_(port) {}
  std::string name() const override { return port_.name(); }
  void send(std::string_view bytes) override {
    port_.send(std::exchange(cuts_request, false) ? bytes.substr(0, 4) : bytes);
  }
  std::string receive(std::chrono::milliseconds patience) override {
    const std::string bytes = port_.receive(patience);
    return !bytes.empty() && std::exchange(spoils_reply, false) ? "?" : bytes;
  }

  bool cuts_request = false;
  bool spoils_reply = false;

 private:
  Port& port_;
};

}  // namespace

TEST_CASE("The board answers a version 1 request byte for byte") {
  CHECK(crc16("123456789") == 0x29b1);
  QuickBoard quick;
  CHECK(answer_to(quick.board, "\x67\x01\x05\x00\x00\x00\x02\x1d\x25"s) ==
        "\x74\x01\x05\x00\x00\x00\x02\x67\x74\x00\x01\x7e\xc6"s);
}

TEST_CASE("The reader finds a reply among noise, in pieces of any size, and takes no damaged one") {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    Words words(random() % 20);
    for (Word& word : words) word = static_cast<Word>(random());
    const Query query{Operation::read, static_cast<std::uint8_t>(random()),
                      static_cast<Word>(random()), static_cast<Word>(words.size())};
    Query earlier = query;
    --earlier.tag;
    const std::string reply = encode_reply(query, words);
    const std::string line = random_bytes(random, 30) + encode_request(query) +
                             encode_reply(earlier, Words(words.size())) + damaged(reply, random) +
                             random_bytes(random, 3) + reply;
    ReplyReader reader(query);
    std::optional<Words> found;
    std::size_t at = 0;
    while (!found && at < line.size()) {
      const std::string piece = line.substr(at, 1 + random() % 12);
      found = reader.feed(piece);
      at += piece.size();
    }
    INFO("round " << round);
    REQUIRE(found == words);
    REQUIRE(at == line.size());
  }
}

TEST_CASE("The board ignores damaged requests, and eight zeros bring it back in step") {
  QuickBoard quick;
  std::mt19937 random(2);
  for (std::uint8_t tag = 1; tag <= 60; ++tag) {
    const Query look{Operation::read, tag, reg::avdd, 1};
    const std::string write = encode_request({Operation::write, 0, reg::avdd, tag});
    REQUIRE(answer_to(quick.board, random_bytes(random, 6) + damaged(write, random) +
                                       std::string(8, '\0') + encode_request(look)) ==
            encode_reply(look, {16'000}));
  }
  CHECK(answer_to(quick.board, encode_request({Operation{4}, 0, 0, 0})).empty());
}

TEST_CASE("A write that is repeated with its tag is answered, and done once") {
  QuickBoard quick;
  for (const Word value : {Word{12'000}, Word{9'000}}) {
    const Query write{Operation::write, 7, reg::avdd, value};
    CHECK(answer_to(quick.board, encode_request(write)) == encode_reply(write, {}));
  }
  CHECK(RegisterClient(quick.board).read(reg::avdd) == 12'000);
}

TEST_CASE("The client repeats a request that was cut short, or whose reply was damaged") {
  QuickBoard quick;
  NoisyLine line(quick.board);
  RegisterClient client(line);
  line.cuts_request = true;
  client.write(reg::avdd, 11'000);
  line.spoils_reply = true;
  CHECK(client.read(reg::avdd) == 11'000);
}

TEST_CASE("The client refuses another device, and another version of the protocol") {
  Impostor other({0x1234, 1});
  CHECK_THROWS_WITH(RegisterClient(other), has("not a gammatwin board"));
  Impostor newer({0x6774, 2});
  CHECK_THROWS_WITH(RegisterClient(newer), has("protocol version 2"));
}

}  // namespace gammatwin::test
