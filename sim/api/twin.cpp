#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <sstream>
#include <utility>

#include <gammatwin/twin.hpp>

#include "cpp/goal/goal_file.hpp"
#include "cpp/report/text.hpp"
#include "cpp/scenario/parser.hpp"
#include "cpp/text/chip_spec.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/strings.hpp"
#include "sim/hosts/session.hpp"

namespace gammatwin {
namespace {

SessionOptions session_options(const Twin::Options& options, const Twin::Goal& goal) {
  using Wanted = Twin::Engine;
  if (options.chips.empty()) throw InputError("a bench needs a chip, such as max9674");
  check_addresses(options.chips);
  const Engine engine = options.engine == Wanted::rtl     ? Engine::rtl
                        : options.engine == Wanted::model ? Engine::model
                                                          : Engine::both;
  // Read first: GCC 12 destroys `bench` twice if a later member's initialiser throws.
  Goal wanted{.max_burns = goal.max_burns};
  wanted.outputs = load_goal_table(goal.outputs);
  wanted.stored = load_goal_table(goal.stored);
  return {.name = "bench",
          .bench = {.chips = options.chips, .engine = engine},
          .allowed = options.allowed,
          .goal = std::move(wanted),
          .nvm = options.nvm,
          .vcd = options.vcd};
}

Request request_for(const Twin::Message& message) {
  if (message.address > 0x7f) {
    throw InputError(fmt::format("{:#04x} is no 7-bit address; without the read bit it is {:#04x}",
                                 message.address, message.address >> 1));
  }
  return {message.address, message.read, message.bytes};
}

Scenario parse_for(const Bench& bench, const std::string& name, const std::string& lines) {
  return parse_lines({&lines, 1}, name, bench.chips());
}

/// The chip and the word. It goes through `expect`, to take the same names and give the same hints.
std::pair<std::size_t, std::size_t> locate(const Bench& bench, std::string_view name) {
  if (name.empty() || name.find_first_of(" \t\r\n#") != std::string_view::npos) {
    throw InputError(in_quotes(name) + " is no name of a word, such as vcom or gma3@0x75");
  }
  const Scenario line = parse_for(bench, "peek", fmt::format("expect burns {} 0", name));
  const auto& word = std::get<step::Expect>(line.lines.at(0).step);
  return {word.chip, word.word};
}

}  // namespace

struct Twin::Parts {
  Parts(const Options& options, const Goal& goal)
      : session(session_options(options, goal)),
        fail_on(options.strict ? FailOn::findings : FailOn::errors) {}

  Session& running() {
    if (finished) throw InputError("the bench has finished, and can only be looked at");
    return session;
  }

  void drive(Pins::Line line, bool released) {
    Pins pins = running().bench().driven();
    pins.*line = released;
    session.host().drive(pins);
  }

  Session session;
  FailOn fail_on;
  bool finished = false;
  bool passed = false;
  std::string transcript;
  std::string report;
};

Twin::Twin(const Options& options) : Twin(options, Goal{}) {}
Twin::Twin(const Options& options, const Goal& goal)
    : parts_(std::make_unique<Parts>(options, goal)) {}

Twin::~Twin() {
  try {
    finish();
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): there is nobody left to tell
  }
}

Twin::Status Twin::transfer(std::span<Message> messages) {
  if (messages.empty()) throw InputError("a transfer needs a message");
  std::vector<Request> requests;
  std::ranges::transform(messages, std::back_inserter(requests), request_for);
  const Reply reply = parts_->running().host().transfer(requests);

  auto next = reply.read.begin();
  for (Message& message : messages) {
    if (!message.read) continue;
    const auto count = std::min(std::ssize(message.bytes), reply.read.end() - next);
    next = std::ranges::copy_n(next, count, message.bytes.begin()).in;
  }
  switch (reply.status) {
    case Reply::Status::address_refused:
      return Status::address_refused;
    case Reply::Status::data_refused:
      return Status::data_refused;
    case Reply::Status::bus_stuck:
      return Status::bus_stuck;
    case Reply::Status::done:
      break;
  }
  return Status::done;
}

Twin::Status Twin::write(std::uint8_t address, std::vector<std::uint8_t> bytes) {
  Message message{address, false, std::move(bytes)};
  return transfer({&message, 1});
}

void Twin::set_scl(bool released) { parts_->drive(&Pins::scl, released); }
void Twin::set_sda(bool released) { parts_->drive(&Pins::sda, released); }
bool Twin::scl() const { return parts_->session.bench().pins().scl; }
bool Twin::sda() const { return parts_->session.bench().pins().sda; }

void Twin::wait(Duration duration) {
  if (duration < Duration{0}) throw InputError("a wait cannot be negative");
  parts_->running().bench().wait(duration);
}

Time Twin::now() const { return parts_->session.bench().now(); }

bool Twin::play(std::string_view lines) {
  Session& session = parts_->running();
  parts_->transcript.clear();
  std::ostringstream printed;
  const bool held = session.play(parse_for(session.bench(), "play", std::string(lines)), &printed);
  parts_->transcript = std::move(printed).str();
  return held;
}

const std::string& Twin::transcript() const { return parts_->transcript; }

Twin::Word Twin::peek(std::string_view name) {
  Bench& bench = parts_->session.bench();
  const auto [chip, index] = locate(bench, name);
  if (!parts_->finished) bench.settle();
  const ChipState& state = bench.state(chip);
  Word word{state.registers[index], state.mtp[index], state.output(index), std::nullopt};
  if (word.out) word.voltage = output_voltage(bench.chips()[chip], bench.environment(), *word.out);
  return word;
}

std::vector<Twin::Finding> Twin::findings() const {
  std::vector<Finding> found;
  for (const gammatwin::Finding& finding : parts_->session.findings()) {
    found.push_back({finding.rule, render_finding(finding), finding.severity == Severity::error,
                     finding.count, finding.time});
  }
  return found;
}

std::vector<std::string> Twin::failures() const {
  std::vector<std::string> texts;
  for (const Failure& failure : parts_->session.failures())
    texts.push_back(render_failure(failure));
  return texts;
}

bool Twin::finish() {
  if (std::exchange(parts_->finished, true)) return parts_->passed;
  const Result result{
      .command = "library", .runs = {parts_->session.finish()}, .fail_on = parts_->fail_on};
  parts_->report = render_result(result);
  if (const std::exception_ptr error = result.runs[0].waveform_error) std::rethrow_exception(error);
  parts_->passed = verdict_of(result) == Verdict::passed;
  return parts_->passed;
}

const std::string& Twin::report() const { return parts_->report; }

}  // namespace gammatwin
