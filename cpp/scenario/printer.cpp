#include "cpp/scenario/printer.hpp"

#include <fmt/format.h>

#include "cpp/scenario/keywords.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin {
namespace {

using keywords::name_of;

/// The parts with a space between each two, leaving out empty ones.
std::string spaced(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (const std::string_view part : parts) {
    if (!part.empty()) text.append(text.empty() ? "" : " ").append(part);
  }
  return text;
}

std::string with_result(const std::string& line, std::string_view result) {
  return result.empty() ? line : spaced({line, "=>", result});
}

std::string result_text(const step::Transfer& transfer) {
  using Expect = step::Transfer::Expect;
  if (transfer.expect == Expect::nothing) return {};
  if (transfer.expect == Expect::nack) {
    return spaced({"nack", transfer.refused == 0 ? "" : std::to_string(transfer.refused)});
  }
  if (transfer.expect == Expect::ack || transfer.bytes.empty()) return "ack";
  std::string text;
  for (const step::BytePattern byte : transfer.bytes) {
    text.append(text.empty() ? "" : " ").append(byte ? format_byte(*byte) : "xx");
  }
  return text;
}

struct StepPrinter {
  std::span<const ChipConfig> chips;

  std::string operator()(const step::Transfer& it) const {
    return with_result(format_requests(it.requests), result_text(it));
  }
  std::string operator()(step::Wait it) const { return "wait " + spell_duration(it.duration); }
  std::string operator()(step::WaitReady /*it*/) const { return "wait ready"; }
  std::string operator()(step::Power it) const {
    return spaced({"power", name_of(it, keywords::power)});
  }
  std::string operator()(const step::Supply& it) const {
    if (it.is_fault) return "fault low-avdd";
    const char* released = it.pin == step::Supply::Pin::ref ? "avdd" : "mid";
    return spaced(
        {name_of(it.pin, keywords::supplies), it.level ? spell_voltage(*it.level) : released});
  }
  std::string operator()(step::Heat it) const {
    return "temp " + spell_temperature(it.temperature);
  }
  std::string operator()(step::ChipEnable it) const { return fmt::format("ce {:d}", it.high); }
  std::string operator()(step::CtlPulse it) const {
    return spaced({"ctl", it.high ? "high" : "low", spell_duration(it.width)});
  }
  std::string operator()(step::CtlRamp it) const {
    return spaced({"ctl ramp", spell_voltage(it.target), spell_duration(it.duration)});
  }
  std::string operator()(step::CtlProgram /*it*/) const { return "ctl program"; }
  std::string operator()(step::Speed it) const { return "speed " + spell_rate(it.hertz); }
  std::string operator()(step::Timing it) const {
    return spaced({"timing", name_of(it.parameter, keywords::timings), spell_duration(it.value)});
  }
  std::string operator()(step::DataSetup it) const {
    return "timing data-setup " + spell_duration(it.value);
  }
  std::string operator()(step::Start /*it*/) const { return "start"; }
  std::string operator()(step::Stop /*it*/) const { return "stop"; }
  std::string operator()(const step::Bits& it) const {
    return with_result("bits " + it.levels, it.expected);
  }
  std::string operator()(step::Byte it) const {
    return with_result("byte " + format_byte(it.value),
                       it.expect_ack ? name_of(*it.expect_ack, keywords::answers) : "");
  }
  std::string operator()(step::Read it) const {
    return with_result(spaced({"read", name_of(it.acknowledge, keywords::answers)}),
                       it.expected ? format_byte(*it.expected) : "");
  }
  std::string operator()(step::Drive it) const {
    return fmt::format("pins {:d} {:d}", it.scl, it.sda);
  }
  std::string operator()(step::Recover /*it*/) const { return "recover"; }
  std::string operator()(step::Spike it) const {
    return spaced({"spike", name_of(it.wire, keywords::wires), spell_duration(it.width)});
  }
  std::string operator()(const step::After& it) const {
    return spaced({"after", spell_duration(it.delay), std::visit(*this, it.action)});
  }
  std::string operator()(const step::Inject& it) const {
    const bool counted = it.fault.kind == Fault::Kind::refuse_byte;
    return spaced({"fault", name_of(it.fault.kind, keywords::faults),
                   counted ? std::to_string(it.fault.byte) : "",
                   it.chip ? selector(*it.chip) : ""});
  }
  std::string operator()(step::PowerLoss it) const {
    return "fault power-loss " + spell_duration(it.into_burn);
  }
  std::string operator()(const step::Expect& it) const {
    std::string name{info(chips[it.chip].part).words[it.word].name};
    if (chips.size() > 1) name += selector(it.chip);
    return spaced(
        {"expect", name_of(it.subject, keywords::subjects), name, std::visit(*this, it.value)});
  }
  std::string operator()(step::Show /*it*/) const { return "show"; }
  std::string operator()(step::Repeat it) const { return fmt::format("repeat {}", it.count); }
  std::string operator()(step::End /*it*/) const { return "end"; }

  // The values of an expectation.
  std::string operator()(Code code) const { return format_code(code); }
  std::string operator()(Voltage voltage) const { return spell_voltage(voltage); }
  std::string operator()(step::Off /*off*/) const { return "off"; }
  std::string operator()(int burns) const { return std::to_string(burns); }

  std::string selector(std::size_t chip) const {
    return '@' + format_byte(bus_address(chips[chip]));
  }
};

}  // namespace

std::string format_step(const Step& step, std::span<const ChipConfig> chips) {
  return std::visit(StepPrinter{chips}, step);
}

std::string format_scenario(const Scenario& scenario) {
  std::string text;
  for (const ChipConfig& chip : scenario.chips) {
    text += fmt::format("chip {}\n", format_chip_spec(chip, ' '));
  }
  std::size_t depth = 0;
  for (const Line& line : scenario.lines) {
    if (std::holds_alternative<step::End>(line.step) && depth > 0) --depth;
    text.append(2 * depth, ' ').append(format_step(line.step, scenario.chips)).append("\n");
    if (std::holds_alternative<step::Repeat>(line.step)) ++depth;
  }
  return text;
}

std::string format_requests(std::span<const Request> requests) {
  std::string text;
  std::optional<std::uint8_t> address;
  for (const Request& request : requests) {
    text.append(address ? " " : "").append(request.read ? "r" : "w");
    text += std::to_string(request.bytes.size());
    if (address != request.address) text.append("@").append(format_byte(request.address));
    address = request.address;
    if (request.read) continue;
    for (const std::uint8_t byte : request.bytes) text.append(" ").append(format_byte(byte));
  }
  return text;
}

}  // namespace gammatwin
