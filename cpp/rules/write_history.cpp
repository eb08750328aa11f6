#include "cpp/rules/write_history.hpp"

#include <algorithm>
#include <utility>

#include "cpp/rules/write_effects.hpp"

namespace gammatwin::rules {

bool WordHistory::was_written(const std::optional<GoalTarget>& target) const {
  if (!target) return false;
  for (int code = target->low.value; code <= target->high.value; ++code) {
    if (written[code]) return true;
  }
  return false;
}

void WriteHistory::on_event(const ChipEvent& event) {
  using enum ChipEvent::Kind;
  using Burn = WordHistory::Burn;
  using Fate = WordHistory::Fate;
  const bool lone = event.kind == lone_high_byte || event.kind == lone_low_byte;
  if (lone && chip_.message.bytes <= 2) {
    for_each_word(chip_.map.word_at(event.address), [&](auto word) { words_[word].halved = true; });
  }
  for_each_word(event.kind == stepped ? only(chip_.map.vcom) : event.words, [&](std::size_t word) {
    WordHistory& history = words_[word];
    if (event.kind == word_written || event.kind == stepped) {
      history.fate = Fate::written;
      history.asked = event.kind == stepped ? Code{event.value} : chip_.family.code_in(event.value);
      history.asked = std::min(history.asked, chip_.part.full_scale);
      history.written.set(history.asked.value);
      history.clamped = chip_.state().registers[word] != history.asked;
    } else if (event.kind == loaded) {
      history.fate = chip_.message.open ? Fate::loaded : Fate::reset;
    } else if (event.kind == burn_started || event.kind == programming_stores ||
               event.kind == burn_unsupplied) {
      history.burn = event.kind == burn_unsupplied ? Burn::unsupplied : Burn::started;
      history.burn_code = chip_.code_burned(event, word);
    } else if (event.kind == burn_interrupted) {
      history.burn = Burn::interrupted;
    } else if (event.kind == word_stored && history.burn != Burn::none) {  // or it is the set-up's
      ++history.burns;
    }
  });
}

void WriteHistory::on_refused_write(const WriteEffects& effects) {
  for_each_word(effects.burns, [&](auto word) { words_[word].burn = WordHistory::Burn::refused; });
}

void WriteHistory::end_set_up() {
  words_ = {};
  messages_.clear();
}

// What a refusal kept off the wire is known only now.
void WriteHistory::on_byte() {
  const MessageProgress& message = chip_.message;
  if (!message.just_refused()) return;
  const std::span<const Request> requests = chip_.intended();
  for (const Request& request : requests) {
    if (request.read || request.address != bus_address(chip_.config)) continue;
    const bool begun = &request == requests.data() && message.bytes > 0;
    keep(request.bytes, begun ? message.bytes - 1 : 0);
  }
  kept_ = !requests.empty();
}

void WriteHistory::on_message_end() {
  const MessageProgress& message = chip_.message;
  if (std::exchange(kept_, false) || message.read) return;
  const bool refused = message.refusal != Refusal::none;
  keep(chip_.message_bytes(),
       refused ? std::max<std::size_t>(message.refused_at, 1) - 1 : message.bytes);
}

void WriteHistory::keep(std::span<const std::uint8_t> bytes, std::size_t taken) {
  constexpr std::size_t longest = 80;  // past every register
  if (bytes.empty()) return;
  bytes = bytes.first(std::min(bytes.size(), longest));
  const int start = chip_.family.has_pointer() ? bytes[0] : bytes[0] & chip_.family.control_bits;
  messages_[{start, bytes.size()}] = {
      ++sent_, {bytes.begin(), bytes.end()}, taken, chip_.message.refusal};
}

std::vector<SentMessage> WriteHistory::messages() const {
  std::vector<SentMessage> all;
  all.reserve(messages_.size());
  for (const auto& [shape, message] : messages_) all.push_back(message);
  std::ranges::sort(all, {}, &SentMessage::order);
  return all;
}

}  // namespace gammatwin::rules
