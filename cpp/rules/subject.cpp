#include "cpp/rules/subject.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "cpp/model/burner.hpp"
#include "cpp/model/max9665.hpp"
#include "cpp/model/single_wire.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"

namespace gammatwin::rules {

using detail::Stage;

std::string_view reason_for(Refusal refusal) {
  constexpr std::array<std::string_view, 9> reasons{"",
                                                    "it had no DVDD",
                                                    "it was loading after power-up",
                                                    "it was burning",
                                                    "CTL was in use",
                                                    "a fault was injected",
                                                    "no slot is left",
                                                    "there is no such MOV",
                                                    "the cause is unknown"};
  return reasons.at(static_cast<std::size_t>(refusal));
}

Subject::Subject(const ChipConfig& given, const std::optional<Mtp>& mtp, std::size_t index,
                 const Setting& shared)
    : config(given),
      setting(shared),
      model(given, mtp),
      chip(detail::inside(model)),
      map(*chip.map),
      part(*map.part),
      index_(index) {
  chip.aside.witness = this;
}

void Subject::on_note(const Note& note) {
  for (const auto& watch : watches_) watch->on_note(note);
}

void Subject::publish() {
  if (setting.states == nullptr || published_ == model.revision()) return;
  published_ = model.revision();
  setting.states->on_state(now, index_, model.state());
}

// Timer by timer, so that what each brings about has its own time.
void Subject::advance(Time time) {
  publish();
  while (model.next_deadline() <= time) {
    now = model.next_deadline();
    model.advance(now);
    publish();
  }
  now = time;
}

void Subject::on_bus(const BusEvent& event) {
  advance(event.time);
  switch (event.kind) {
    case BusEvent::Kind::start:
      model.start(now);
      end_message();
      at_address_ = true;
      break;
    case BusEvent::Kind::stop:
      model.stop(now);
      end_message();
      if (std::exchange(in_transfer_, false)) {
        for (const auto& watch : watches_) watch->on_transfer_end();
      }
      at_address_ = false;
      break;
    case BusEvent::Kind::byte:
      take_byte(event.value);
      break;
    case BusEvent::Kind::ack:
      take_ack(event.value != 0);
      break;
    case BusEvent::Kind::ignored_stop:
      break;
  }
  publish();
}

void Subject::end_message() {
  if (!exchange.open) return;
  for (const auto& watch : watches_) watch->on_message_end();
  exchange = {};
}

void Subject::take_byte(std::uint8_t value) {
  if (exchange.open) {
    ++exchange.bytes;
  } else if (at_address_ && value >> 1 == bus_address(config)) {
    exchange = {.open = true, .read = (value & 1) != 0};
    addressed = in_transfer_ = true;
  }
  at_address_ = false;
  exchange.value = value;
  model.byte(now, value);
  if (exchange.open) expected_ = model.acknowledges() ? Refusal::none : expected_refusal();
}

Refusal Subject::expected_refusal() const {
  const Phase phase = chip.state.phase;
  if (phase == Phase::reset) return Refusal::unpowered;
  if (phase == Phase::loading) return Refusal::loading;
  const bool is_data = chip.link.stage == Stage::write_ack;
  if (part.family == Family::max9660) {
    if (!is_data || (exchange.value & 1) != 0) return Refusal::fault;
    if (chip.state.mtp[0].burns >= part.rated_burns) return Refusal::no_slot;
  }
  if (phase == Phase::burning) return Refusal::burning;
  if (part.family != Family::max9665) return Refusal::fault;
  if (is_data && detail::max9665::bad_operand(chip, exchange.value)) return Refusal::bad_operand;
  return !is_data && detail::single_wire_busy(chip) ? Refusal::single_wire : Refusal::fault;
}

void Subject::take_ack(bool acknowledged) {
  if (!exchange.open) return model.ack_clock(now, acknowledged);
  exchange.acknowledged = acknowledged;
  exchange.surprising = false;
  const bool chip_answers = !exchange.read || exchange.bytes == 0;
  if (chip_answers && exchange.refusal == Refusal::none) {
    if (acknowledged != (expected_ == Refusal::none)) follow_answer();
    if (!acknowledged) {
      exchange.refusal = exchange.surprising ? Refusal::unexplained : expected_;
      exchange.refused_at = exchange.bytes;
    }
  }
  model.ack_clock(now, acknowledged);
  for (const auto& watch : watches_) watch->on_byte();
  answered = answered || exchange.answered();
}

// The wire has the last word. A timer may end early: by 2 µs on the bench, by any time on a real
// chip. Any other difference is for the watch on recordings to explain.
void Subject::follow_answer() {
  detail::Link& link = chip.link;
  const bool deciding = link.stage == Stage::address_ack || link.stage == Stage::write_ack;
  if (deciding && (expected_ == Refusal::burning || expected_ == Refusal::loading)) {
    while (chip.state.phase != Phase::ready) model.advance(model.next_deadline());
    link.stage = link.stage == Stage::address_ack ? Stage::address : Stage::write;
    model.byte(now, exchange.value);
  }
  exchange.surprising = model.acknowledges() != exchange.acknowledged;
  if (deciding) link.acknowledges = exchange.acknowledged;
}

void Subject::on_environment(Time time, const Environment& environment) {
  advance(time);
  const Environment before = model.environment();
  model.set_environment(now, environment);
  for (const auto& watch : watches_) watch->on_environment(before);
  publish();
}

void Subject::on_fault(Time time, Fault fault) {
  advance(time);
  model.inject(now, fault);
}

void Subject::finish(Time time) {
  advance(time);
  if (chip.state.phase == Phase::burning) advance(chip.burner.end);
  now = time;
  end_message();
  for (const auto& watch : watches_) watch->finish();
}

Wording Subject::about(OpenPoint point, const std::string& what) {
  const OpenPointInfo& open = info(point);
  return {fmt::format("{} ({})", what, open.name), std::string(open.choice),
          std::string(open.remedy)};
}

void Subject::doubt(OpenPoint point, WordSet words) {
  detail::for_each_word(words, [&](std::size_t word) { doubts[word] = point; });
}

std::string Subject::names(WordSet words) const {
  const auto name = [&](std::size_t word) {
    std::string text(part.words[word].name);
    for (char& letter : text) letter = static_cast<char>(std::toupper(letter));
    return text;
  };
  std::vector<std::string> pieces;
  while (words != 0) {
    const std::size_t first = detail::first_of(words);
    const int gamma_run = std::countr_one((words & map.gamma) >> first);
    const int taken = gamma_run > 2 ? gamma_run : 1;
    pieces.push_back(taken == 1 ? name(first) : name(first) + " to " + name(first + taken - 1));
    words &= ~(detail::only(first + taken) - 1);
  }
  if (pieces.size() < 2) return joined(pieces, "");
  const std::string last = std::move(pieces.back());
  pieces.pop_back();
  return joined(pieces, ", ") + " and " + last;
}

std::string Subject::spell(Code code) const {
  return fmt::format("0x{:0{}x}", code.value, part.family == Family::max9660 ? 2 : 3);
}

std::string Subject::volts(Code code) const {
  return format_voltage(output_voltage(config, chip.environment, code));
}

}  // namespace gammatwin::rules
