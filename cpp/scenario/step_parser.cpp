#include "cpp/scenario/step_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include <gammatwin/internal/family.hpp>

#include "cpp/scenario/transfer_parser.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/limits.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/suggest.hpp"

namespace gammatwin {
namespace {

using Chips = std::span<const ChipConfig>;
using Pin = step::Supply::Pin;

constexpr std::uint64_t largest_count = std::numeric_limits<std::uint16_t>::max();

Duration take_time(LineCursor& line) { return parse_duration(line.quantity("a time")); }
Voltage take_voltage(LineCursor& line) { return parse_voltage(line.quantity("a voltage")); }
bool take_level(LineCursor& line) { return line.choose("a level", keywords::levels); }
bool take_answer(LineCursor& line) { return line.choose("an answer", keywords::answers); }

/// A voltage. The caller has tried the words in `others`.
Voltage take_voltage_or(LineCursor& line, std::string_view what, std::vector<std::string> others) {
  if (line.peek().find_first_of("0123456789") == std::string_view::npos) {
    others.emplace_back("a voltage");
    line.refuse_choice(what, others);
  }
  return take_voltage(line);
}

std::string labels(Chips chips) {
  std::vector<std::string> names;
  for (const ChipConfig& chip : chips) names.push_back(chip_label(chip));
  return joined(names, " and ");
}

/// `selector` is "@0x75" or empty, in which case the next word may be one.
std::optional<std::size_t> take_chip(LineCursor& line, Chips chips, std::string_view selector) {
  if (selector.empty() && line.peek().starts_with('@')) selector = line.take("an address");
  if (selector.empty()) return std::nullopt;
  require_a_chip(chips);
  const std::uint8_t address = parse_address(selector.substr(1));
  const auto chip = std::ranges::find(chips, address, bus_address);
  if (chip == chips.end()) {
    throw InputError(
        fmt::format("no chip is at {}; the bus has {}", format_byte(address), labels(chips)));
  }
  return chip - chips.begin();
}

/// Finds the one chip, among those that the line may mean, that has the register it names.
void take_register(LineCursor& line, Chips chips, step::Expect& expect) {
  require_a_chip(chips);
  const std::string_view word = line.take("a register");
  const std::string_view name = word.substr(0, word.find('@'));
  const std::optional<std::size_t> chosen = take_chip(line, chips, word.substr(name.size()));
  const Chips meant = chosen ? chips.subspan(*chosen, 1) : chips;
  std::vector<std::string> names;
  std::vector<std::string> matches;
  for (const ChipConfig& chip : meant) {
    for (const WordInfo& known : info(chip.part).words) {
      if (std::ranges::count(names, known.name) == 0) names.emplace_back(known.name);
    }
    if (const std::optional<std::size_t> found = find_word(chip.part, name)) {
      expect.chip = &chip - chips.data();
      expect.word = *found;
      matches.push_back(fmt::format("{}@{}", name, format_byte(bus_address(chip))));
    }
  }
  if (matches.empty()) {
    throw InputError(fmt::format("{} is not a register of {}{}", in_quotes(name), labels(meant),
                                 suggest_or_list(name, names)));
  }
  if (matches.size() > 1) {
    throw InputError(fmt::format("{} is ambiguous: several chips have one; write {}",
                                 in_quotes(name), alternatives(matches)));
  }
}

Step expect_line(LineCursor& line, Chips chips) {
  using Subject = step::Expect::Subject;
  step::Expect expect{line.choose("something to expect", keywords::subjects), 0, 0, step::Off{}};
  take_register(line, chips, expect);
  const PartInfo& part = info(chips[expect.chip].part);
  const WordInfo& word = part.words[expect.word];
  const bool is_output = expect.subject == Subject::out;
  if (is_output && !has_pin(word)) {
    throw InputError(fmt::format("{0} has no output; write 'expect reg {0}'", word.name));
  }
  if (expect.subject == Subject::burns) {
    expect.value = static_cast<int>(line.integer("a count", 0, largest_count));
  } else if (is_output && line.ends_in_voltage()) {
    expect.value = take_voltage(line);
  } else if (!is_output || !line.accept("off")) {
    expect.value =
        Code{static_cast<std::uint16_t>(line.integer("a code", 0, part.full_scale.value))};
  }
  return expect;
}

Step fault_line(LineCursor& line, Chips chips) {
  if (line.accept("power-loss")) return step::PowerLoss{take_time(line)};
  if (line.accept("low-avdd")) {
    // Too low for any of the chips to burn, yet enough for the outputs (PWR-3, PWR-4).
    Voltage level = Environment{}.avdd;
    for (const ChipConfig& chip : chips) level = std::min(level, family_of(chip.part).low_supply);
    return step::Supply{Pin::avdd, level, true};
  }
  Fault fault{line.choose("a fault", keywords::faults, {"power-loss", "low-avdd"})};
  if (fault.kind == Fault::Kind::refuse_byte) {
    fault.byte = static_cast<std::uint16_t>(line.integer("a byte's number", 1, largest_count));
  }
  return step::Inject{fault, take_chip(line, chips, {})};
}

Step wait_line(LineCursor& line, Chips /*chips*/) {
  return line.accept("ready") ? Step{step::WaitReady{}} : step::Wait{take_time(line)};
}

Step ref_line(LineCursor& line, Chips /*chips*/) {
  if (line.accept("avdd")) return step::Supply{Pin::ref, std::nullopt};
  return step::Supply{Pin::ref, take_voltage_or(line, "a level for REF", {"avdd"})};
}

Step ctl_line(LineCursor& line, Chips /*chips*/) {
  if (line.accept("high")) return step::CtlPulse{true, take_time(line)};
  if (line.accept("low")) return step::CtlPulse{false, take_time(line)};
  if (line.accept("mid")) return step::Supply{Pin::ctl, std::nullopt};
  if (line.accept("program")) return step::CtlProgram{};
  if (line.accept("ramp")) return step::CtlRamp{take_voltage(line), take_time(line)};
  return step::Supply{Pin::ctl, take_voltage_or(line, "a waveform for CTL",
                                                {"high", "low", "mid", "program", "ramp"})};
}

Step speed_line(LineCursor& line, Chips /*chips*/) {
  const std::int64_t hertz = parse_rate(line.quantity("a rate"));
  if (hertz > limits::bus_rate) {
    throw InputError(fmt::format("{} is past the limit of {}; the chips are rated for 400 kHz",
                                 format_rate(hertz), format_rate(limits::bus_rate)));
  }
  return step::Speed{hertz};
}

Step timing_line(LineCursor& line, Chips /*chips*/) {
  if (line.accept("data-setup")) return step::DataSetup{take_time(line)};
  const step::Timing timing{line.choose("a timing parameter", keywords::timings, {"data-setup"}),
                            take_time(line)};
  if (timing.parameter == &HostTiming::chatter && timing.value > limits::chatter) {
    throw InputError(fmt::format("chatter has a limit of {}", format_time(limits::chatter)));
  }
  return timing;
}

std::string take_bits(LineCursor& line, std::string_view symbols) {
  std::string bits;
  do {
    const std::string_view word = line.take("a list of bits");
    if (word.find_first_not_of(symbols) != std::string_view::npos) {
      throw InputError(in_quotes(word) + " is not a list of bits; write it like 'bits 11 => 0x'");
    }
    bits += word;
  } while (!line.done() && line.peek() != "=>");
  return bits;
}

Step bits_line(LineCursor& line, Chips /*chips*/) {
  step::Bits bits{take_bits(line, "01")};
  if (!line.accept("=>")) return bits;
  bits.expected = take_bits(line, "01x");
  if (bits.expected.size() != bits.levels.size()) {
    throw InputError(fmt::format("the line sends {} but => lists {}; x matches any bit",
                                 count_of(bits.levels.size(), "bit"), bits.expected.size()));
  }
  return bits;
}

Step byte_line(LineCursor& line, Chips /*chips*/) {
  step::Byte byte{parse_byte(line.take("a byte"))};
  if (line.accept("=>")) byte.expect_ack = take_answer(line);
  return byte;
}

Step read_line(LineCursor& line, Chips /*chips*/) {
  step::Read read{take_answer(line)};
  if (line.accept("=>")) read.expected = parse_byte_pattern(line.take("a byte"));
  return read;
}

Step take_step(LineCursor& line, Chips chips);

Step after_line(LineCursor& line, Chips chips) {
  const Duration delay = take_time(line);
  const auto refusal = [] {
    return InputError(
        "'after' can only set an input or start a spike; write it like 'after 10ms avdd 0V'");
  };
  if (line.done() || line.peek() == "after" || line.peek() == "fault") throw refusal();
  const Step action = take_step(line, chips);
  if (const auto* set = std::get_if<step::Supply>(&action)) return step::After{delay, *set};
  if (const auto* set = std::get_if<step::Heat>(&action)) return step::After{delay, *set};
  if (const auto* set = std::get_if<step::ChipEnable>(&action)) return step::After{delay, *set};
  if (const auto* set = std::get_if<step::Spike>(&action)) return step::After{delay, *set};
  throw refusal();
}

template <typename Plain>
Step plain_line(LineCursor& /*line*/, Chips /*chips*/) {
  return Plain{};
}

template <Pin pin>
Step supply_line(LineCursor& line, Chips /*chips*/) {
  return step::Supply{pin, take_voltage(line)};
}

struct LineKind {
  std::string_view example;  ///< starts with the keyword
  Step (*parse)(LineCursor& line, Chips chips);

  std::string_view keyword() const { return example.substr(0, example.find(' ')); }
};

constexpr auto line_kinds = std::to_array<LineKind>({
    {"wait 31ms", wait_line},
    {"expect out vcom 0x1f0", expect_line},
    {"show", plain_line<step::Show>},
    {"repeat 30",
     [](LineCursor& line, Chips) -> Step {
       return step::Repeat{line.integer("a repeat count", 0, limits::repeat_count)};
     }},
    {"end", plain_line<step::End>},
    {"power cycle",
     [](LineCursor& line, Chips) -> Step { return line.choose("an action", keywords::power); }},
    {"dvdd 3.3V", supply_line<Pin::dvdd>},
    {"avdd 16V", supply_line<Pin::avdd>},
    {"ref 15V", ref_line},
    {"temp 25C",
     [](LineCursor& line, Chips) -> Step {
       return step::Heat{parse_temperature(line.quantity("a temperature"))};
     }},
    {"ce 1", [](LineCursor& line, Chips) -> Step { return step::ChipEnable{take_level(line)}; }},
    {"ctl high 250us", ctl_line},
    {"after 10ms avdd 0V", after_line},
    {"fault refuse-byte 3", fault_line},
    {"factory-reset", plain_line<step::FactoryReset>},
    {"speed 100kHz", speed_line},
    {"timing low 1.3us", timing_line},
    {"start", plain_line<step::Start>},
    {"stop", plain_line<step::Stop>},
    {"bits 1011", bits_line},
    {"byte 0xe8 => ack", byte_line},
    {"read nack => 0x01", read_line},
    {"recover", plain_line<step::Recover>},
    {"pins 1 0",
     [](LineCursor& line, Chips) -> Step {
       return step::Drive{take_level(line), take_level(line)};
     }},
    {"spike scl 50ns",
     [](LineCursor& line, Chips) -> Step {
       return step::Spike{line.choose("a wire", keywords::wires), take_time(line)};
     }},
});

/// What to write instead of a word that belongs to a shell or to another tool.
std::string_view foreign_word_hint(std::string_view word) {
  if (word == "sleep" || word == "usleep" || word == "delay") return "; write it like 'wait 31ms'";
  if (word.starts_with("i2c") || word == "w" || word == "r" || word == "write") {
    return "; write a transfer as for i2ctransfer, like 'w1@0x74 0x12 r2'";
  }
  if (word.starts_with("//") || word.starts_with(';')) return "; start a comment with #";
  return {};
}

Step take_step(LineCursor& line, Chips chips) {
  if (starts_transfer(line.peek())) return parse_transfer(line);
  for (const LineKind& kind : line_kinds) {
    if (!line.accept(kind.keyword())) continue;
    line.set_example(kind.example);
    return kind.parse(line, chips);
  }
  if (const std::string_view hint = foreign_word_hint(line.peek()); !hint.empty()) {
    throw InputError(fmt::format("{} is not a scenario line{}", in_quotes(line.peek()), hint));
  }
  std::vector<std::string> names{"a transfer", "chip"};
  for (const LineKind& kind : line_kinds) names.emplace_back(kind.keyword());
  line.refuse_choice("a scenario line", names);
}

}  // namespace

Step parse_step(LineCursor& line, Chips chips) {
  Step step = take_step(line, chips);
  line.finish();
  return step;
}

void require_a_chip(Chips chips) {
  if (chips.empty()) {
    throw InputError("no chip is named; begin with a line like 'chip max9674', or give --chip");
  }
}

}  // namespace gammatwin
