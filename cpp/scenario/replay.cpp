// The half of printer.hpp that turns traffic seen on the wire back into scenario lines.

#include <algorithm>

#include "cpp/scenario/printer.hpp"
#include "cpp/text/limits.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin {
namespace {

/// The transfer line that comes closest to some traffic, and each way in which it falls short.
struct NearestLine {
  step::Transfer line{{}, step::Transfer::Expect::ack};
  std::vector<std::string> remarks;

  explicit NearestLine(const Transfer& transfer) {
    std::size_t unplayed = 0;
    for (const Message& message : transfer.messages) {
      unplayed += 1 + message.bytes.size();
      if (line.expect != step::Transfer::Expect::nack) unplayed -= add(message);
    }
    if (unplayed > 0) remarks.push_back(count_of(unplayed, "more byte") + " after the refusal");
    if (!transfer.stopped) remarks.emplace_back("no STOP");
  }

 private:
  /// Gives the number of bytes, with the address, that a host which stops at a refusal sends.
  std::size_t add(const Message& message) {
    Request& request = line.requests.emplace_back(Request{message.address, message.read});
    if (!message.address_ack) {
      // The length is unknown. After an empty read, a chip that did answer could block the STOP.
      if (message.read) request.bytes.resize(1);
      line.expect = step::Transfer::Expect::nack;
      return 1;
    }
    const std::size_t size = message.bytes.size();
    const std::size_t acked = std::ranges::find(message.acks, false) - message.acks.begin();
    if (message.read) {
      request.bytes.resize(size);
      line.bytes.insert(line.bytes.end(), message.bytes.begin(), message.bytes.end());
      if (size > 0) line.expect = step::Transfer::Expect::bytes;
      if (size > 0 && acked == size) remarks.emplace_back("last read byte acknowledged");
      if (acked + 1 < size) remarks.emplace_back("read on after its own nack");
      return 1 + size;
    }
    request.bytes = message.bytes;
    request.bytes.resize(std::min(size, acked + 1));
    written_ += request.bytes.size();
    if (acked < size) {
      line.expect = step::Transfer::Expect::nack;
      line.refused = written_;
    }
    return 1 + request.bytes.size();
  }

  std::size_t written_ = 0;
};

bool fits_a_line(const Transfer& transfer) {
  return transfer.messages.size() <= limits::transfer_messages &&
         std::ranges::all_of(transfer.messages, [](const Message& message) {
           return message.bytes.size() <= limits::message_bytes;
         });
}

std::vector<Step> raw_steps(const Transfer& transfer) {
  std::vector<Step> steps;
  for (const Message& message : transfer.messages) {
    const auto address = static_cast<std::uint8_t>(message.address << 1 | (message.read ? 1 : 0));
    steps.emplace_back(step::Start{});
    steps.emplace_back(step::Byte{address, message.address_ack});
    for (std::size_t i = 0; i < message.bytes.size(); ++i) {
      const bool ack = message.acks[i];
      steps.push_back(message.read ? Step{step::Read{ack, message.bytes[i]}}
                                   : Step{step::Byte{message.bytes[i], ack}});
    }
  }
  if (transfer.stopped) steps.emplace_back(step::Stop{});
  return steps;
}

}  // namespace

std::string format_transfer(const Transfer& transfer) {
  if (transfer.messages.empty()) return "# a START with no whole byte after it";
  NearestLine nearest(transfer);
  const std::string text = format_step(std::move(nearest.line), {});
  return nearest.remarks.empty() ? text : text + "  # " + joined(nearest.remarks, ", ");
}

std::vector<Step> replay_steps(const Transfer& transfer) {
  if (transfer.messages.empty()) return {};
  NearestLine nearest(transfer);
  if (!nearest.remarks.empty() || !fits_a_line(transfer)) return raw_steps(transfer);
  return {std::move(nearest.line)};
}

}  // namespace gammatwin
