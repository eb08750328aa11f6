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

  std::string operator()(const step::Transfer& line) const {
    return with_result(format_requests(line.requests), result_text(line));
  }
  std::string operator()(step::Wait line) const { return "wait " + spell_duration(line.duration); }
  std::string operator()(step::WaitReady /*line*/) const { return "wait ready"; }
  std::string operator()(step::Power line) const {
    return spaced({"power", name_of(line, keywords::power)});
  }
  std::string operator()(const step::Supply& line) const {
    if (line.is_fault) return "fault low-avdd";
    const char* released = line.pin == step::Supply::Pin::ref ? "avdd" : "mid";
    return spaced({name_of(line.pin, keywords::supplies),
                   line.level ? spell_voltage(*line.level) : released});
  }
  std::string operator()(step::Heat line) const {
    return "temp " + spell_temperature(line.temperature);
  }
  std::string operator()(step::ChipEnable line) const { return fmt::format("ce {:d}", line.high); }
  std::string operator()(step::CtlPulse line) const {
    return spaced({"ctl", line.high ? "high" : "low", spell_duration(line.width)});
  }
  std::string operator()(step::CtlRamp line) const {
    return spaced({"ctl ramp", spell_voltage(line.target), spell_duration(line.duration)});
  }
  std::string operator()(step::CtlProgram /*line*/) const { return "ctl program"; }
  std::string operator()(step::Speed line) const { return "speed " + spell_rate(line.hertz); }
  std::string operator()(step::Timing line) const {
    return spaced(
        {"timing", name_of(line.parameter, keywords::timings), spell_duration(line.value)});
  }
  std::string operator()(step::DataSetup line) const {
    return "timing data-setup " + spell_duration(line.value);
  }
  std::string operator()(step::Start /*line*/) const { return "start"; }
  std::string operator()(step::Stop /*line*/) const { return "stop"; }
  std::string operator()(const step::Bits& line) const {
    return with_result("bits " + line.levels, line.expected);
  }
  std::string operator()(step::Byte line) const {
    return with_result("byte " + format_byte(line.value),
                       line.expect_ack ? name_of(*line.expect_ack, keywords::answers) : "");
  }
  std::string operator()(step::Read line) const {
    return with_result(spaced({"read", name_of(line.acknowledge, keywords::answers)}),
                       line.expected ? format_byte(*line.expected) : "");
  }
  std::string operator()(step::Drive line) const {
    return fmt::format("pins {:d} {:d}", line.scl, line.sda);
  }
  std::string operator()(step::FactoryReset /*line*/) const { return "factory-reset"; }
  std::string operator()(step::Recover /*line*/) const { return "recover"; }
  std::string operator()(step::Spike line) const {
    return spaced({"spike", name_of(line.wire, keywords::wires), spell_duration(line.width)});
  }
  std::string operator()(const step::After& line) const {
    return spaced({"after", spell_duration(line.delay), std::visit(*this, line.action)});
  }
  std::string operator()(const step::Inject& line) const {
    const bool counted = line.fault.kind == Fault::Kind::refuse_byte;
    return spaced({"fault", name_of(line.fault.kind, keywords::faults),
                   counted ? std::to_string(line.fault.byte) : "",
                   line.chip ? selector(*line.chip) : ""});
  }
  std::string operator()(step::PowerLoss line) const {
    return "fault power-loss " + spell_duration(line.into_burn);
  }
  std::string operator()(const step::Expect& line) const {
    std::string name{info(chips[line.chip].part).words[line.word].name};
    if (chips.size() > 1) name += selector(line.chip);
    return spaced(
        {"expect", name_of(line.subject, keywords::subjects), name, std::visit(*this, line.value)});
  }
  std::string operator()(step::Show /*line*/) const { return "show"; }
  std::string operator()(step::Repeat line) const { return fmt::format("repeat {}", line.count); }
  std::string operator()(step::End /*line*/) const { return "end"; }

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
