#include "sim/hosts/scenario/expectation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpp/text/quantity.hpp"

namespace gammatwin {
namespace {

using Subject = step::Expect::Subject;

constexpr std::int32_t voltage_tolerance_uv = 1'000;

std::string complaint(const std::string& expected, const std::string& seen) {
  return fmt::format("expected {}, got {}", expected, seen);
}

std::optional<std::string> compare(const std::string& expected, const std::string& seen) {
  return expected == seen ? std::nullopt : std::optional{complaint(expected, seen)};
}

template <typename Byte>
std::string bytes_text(const std::vector<Byte>& bytes) {
  std::string text;
  for (const step::BytePattern byte : bytes) {
    text += (text.empty() ? "" : " ") + (byte ? format_byte(*byte) : "xx");
  }
  return text;
}

std::string refusal_text(std::size_t data_byte) {
  return data_byte == 0 ? "nack (the address refused)"
                        : fmt::format("nack {0} (data byte {0} refused)", data_byte);
}

std::string reply_text(const Reply& reply) {
  if (reply.status == Reply::Status::bus_stuck) return "no START, since SDA is held low";
  if (reply.status == Reply::Status::address_refused) return refusal_text(0);
  if (reply.status == Reply::Status::data_refused) return refusal_text(reply.written);
  return reply.read.empty() ? "ack" : bytes_text(reply.read);
}

bool holds(const step::Transfer& transfer, const Reply& reply) {
  if (transfer.expect == step::Transfer::Expect::nack) {
    return transfer.refused == 0
               ? reply.status == Reply::Status::address_refused
               : reply.status == Reply::Status::data_refused && reply.written == transfer.refused;
  }
  const auto fits = [](step::BytePattern pattern, std::uint8_t byte) {
    return pattern.value_or(byte) == byte;
  };
  return reply.status == Reply::Status::done &&
         (transfer.expect == step::Transfer::Expect::ack ||
          std::ranges::equal(transfer.bytes, reply.read, fits));
}

std::string code_or_off(std::optional<Code> code) { return code ? format_code(*code) : "off"; }

std::optional<std::string> unmet_value(const step::Expect& expect, const ChipConfig& chip,
                                       const ChipState& state, const Environment& environment) {
  const std::size_t word = expect.word;
  if (const int* burns = std::get_if<int>(&expect.value)) {
    return compare(std::to_string(*burns), std::to_string(state.mtp[word].burns));
  }
  const std::optional<Code> output = state.output(word);
  if (const auto* wanted = std::get_if<Voltage>(&expect.value)) {
    if (!output) return complaint(format_voltage(*wanted), "off");
    const Voltage seen = output_voltage(chip, environment, *output);
    if (std::abs(seen.microvolts - wanted->microvolts) <= voltage_tolerance_uv) return std::nullopt;
    return complaint(format_voltage(*wanted),
                     fmt::format("{} (code {})", format_voltage(seen), code_or_off(output)));
  }
  const auto* code = std::get_if<Code>(&expect.value);
  const std::string wanted = code_or_off(code != nullptr ? std::optional{*code} : std::nullopt);
  if (expect.subject == Subject::out) return compare(wanted, code_or_off(output));
  if (expect.subject == Subject::mtp) return compare(wanted, code_or_off(state.mtp[word].code));
  if (state.phase == Phase::reset) return complaint(wanted, "a chip in reset");
  if (state.phase == Phase::loading) return complaint(wanted, "a chip that is still loading");
  return compare(wanted, code_or_off(state.registers[word]));
}

}  // namespace

std::optional<std::string> unmet(const step::Transfer& transfer, const Reply& reply) {
  using Expect = step::Transfer::Expect;
  if (holds(transfer, reply)) return std::nullopt;
  if (transfer.expect == Expect::ack) return complaint("ack", reply_text(reply));
  return complaint(
      transfer.expect == Expect::nack ? refusal_text(transfer.refused) : bytes_text(transfer.bytes),
      reply_text(reply));
}

std::optional<std::string> unmet(const step::Bits& bits, const std::string& seen) {
  const auto fits = [](char pattern, char level) { return pattern == 'x' || pattern == level; };
  if (std::ranges::equal(bits.expected, seen, fits)) return std::nullopt;
  return complaint(bits.expected, seen);
}

std::optional<std::string> unmet(const step::Byte& byte, Answer answer) {
  return compare(byte.expect_ack == true ? "ack" : "nack", answer == Answer::ack ? "ack" : "nack");
}

std::optional<std::string> unmet(const step::Read& read, std::uint8_t value) {
  return compare(bytes_text(std::vector{read.expected}), bytes_text(std::vector{value}));
}

std::optional<std::string> unmet(const step::Expect& expect, const ChipConfig& chip,
                                 const ChipState& state, const Environment& environment) {
  const std::optional<std::string> problem = unmet_value(expect, chip, state, environment);
  if (!problem) return std::nullopt;
  constexpr std::array subjects{"output", "register", "MTP", "burn count"};
  return fmt::format("{} {}: {}", info(chip.part).words[expect.word].name,
                     subjects.at(static_cast<std::size_t>(expect.subject)), *problem);
}

}  // namespace gammatwin
