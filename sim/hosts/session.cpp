#include "sim/hosts/session.hpp"

#include <fmt/format.h>

#include <ostream>

#include "cpp/report/recorder.hpp"
#include "cpp/report/text.hpp"
#include "cpp/report/vcd_writer.hpp"
#include "cpp/rules/checker.hpp"
#include "cpp/scenario/printer.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/quantity.hpp"
#include "cpp/text/strings.hpp"
#include "sim/bench/nvm/nvm_store.hpp"
#include "sim/hosts/scenario/player.hpp"

namespace gammatwin {
namespace {

std::optional<NvmStore> open_store(const SessionOptions& options) {
  if (options.nvm.empty()) return std::nullopt;
  return std::make_optional<NvmStore>(options.nvm, options.bench.chips);
}

BenchOptions fitted(const SessionOptions& options, const std::optional<NvmStore>& store) {
  BenchOptions bench = options.bench;
  if (store) bench.mtp = store->mtp();
  bench.interrupted = options.interrupted;
  return bench;
}

std::string unjudged_note(Unjudged unjudged) {
  return fmt::format(
      "lock step did not judge {} from {} on, where the answer depends on clock phase (BUS-11)",
      unjudged.transfers == 0 ? "the bus" : count_of(unjudged.transfers, "transfer"),
      format_time(unjudged.first));
}

}  // namespace

struct Session::Parts {
  explicit Parts(const SessionOptions& given)
      : options(given),
        store(open_store(given)),
        player(fitted(given, store)),
        bench(player.stage().bench()),
        checker({.chips = given.bench.chips,
                 .mtp = fitted(given, store).mtp,
                 .allowed = given.allowed,
                 .intent = [this] { return player.stage().host().under_way(); }}) {
    if (!options.vcd.empty()) bench.attach(vcd.emplace(options.vcd, bench.chips()));
    if (store) bench.attach(*store);
    bench.attach(checker);
    if (options.keep_history) {
      bench.attach(recorder.emplace(RecorderOptions{.findings = &checker.findings(),
                                                    .failures = &player.failures(),
                                                    .waveforms = options.keep_waveforms}));
    }
    for (std::size_t i = 0; i < bench.chips().size(); ++i) {
      outcomes.push_back({bench.chips()[i], bench.state(i), {}});
    }
    print_to(nullptr);
  }

  void print_to(std::ostream* stream) {
    transcript = stream;
    if (transcript == nullptr && !recorder) return checker.listen({});
    checker.listen([this](const auto&... it) { tell(it...); });
  }

  void tell(const Transfer& transfer, const std::string& narration) {
    if (recorder) recorder->add(transfer, narration);
    if (transcript == nullptr || transfer.messages.empty()) return;
    const std::string line = format_transfer(transfer);
    *transcript << fmt::format("{:>12}  ", format_time(transfer.begin))
                << (narration.empty() ? line : fmt::format("{:<40}  # {}", line, narration))
                << '\n';
  }

  void show() const {
    for (std::size_t i = 0; i < bench.chips().size(); ++i) {
      *transcript << render_state(bench.chips()[i], bench.state(i), bench.environment());
    }
  }

  SessionOptions options;
  std::optional<NvmStore> store;
  Player player;
  Bench& bench;
  Checker checker;
  std::optional<VcdWriter> vcd;
  std::optional<Recorder> recorder;
  std::vector<ChipOutcome> outcomes;
  std::ostream* transcript = nullptr;
  std::string file;
};

Session::Session(const SessionOptions& options) : parts_(std::make_unique<Parts>(options)) {}
Session::~Session() = default;

Bench& Session::bench() { return parts_->bench; }
Host& Session::host() { return parts_->player.stage().host(); }
const std::vector<Finding>& Session::findings() const { return parts_->checker.findings(); }
const std::vector<Failure>& Session::failures() const { return parts_->player.failures(); }

bool Session::play(const Scenario& scenario, std::ostream* transcript) {
  Parts& parts = *parts_;
  // Also when a line throws, since the session goes on and the stream may not.
  const auto leave = [](Parts* it) {
    it->print_to(nullptr);
    it->checker.set_origin(nullptr, 0);
  };
  const std::unique_ptr<Parts, decltype(leave)> guard(&parts, leave);
  parts.print_to(transcript);
  parts.file = scenario.name;
  return parts.player.play(
      scenario,
      {.before_line = [&](const Line& line) { parts.checker.set_origin(&parts.file, line.number); },
       .after_line =
           [&](const Line& line) {
             if (transcript != nullptr && std::holds_alternative<step::Show>(line.step))
               parts.show();
           },
       .interrupted = parts.options.interrupted});
}

Run Session::finish() {
  Parts& parts = *parts_;
  const Bench& bench = parts.bench;
  parts.player.finish();
  if (parts.store) parts.store->flush();
  parts.checker.finish(bench.now());
  for (std::size_t i = 0; i < parts.outcomes.size(); ++i) parts.outcomes[i].after = bench.state(i);
  Run run{.name = parts.options.name,
          .duration = bench.now(),
          .transfers = bench.transfers(),
          .expectations = parts.player.stage().expectations(),
          .environment = bench.environment(),
          .chips = parts.outcomes,
          .findings = findings(),
          .failures = failures()};
  if (bench.unjudged().first != never) run.notes.push_back(unjudged_note(bench.unjudged()));
  if (parts.recorder) parts.recorder->finish(run);
  try {
    if (parts.vcd) parts.vcd->finish(bench.now());
  } catch (const InputError&) {
    run.waveform_error = std::current_exception();
  }
  return run;
}

}  // namespace gammatwin
