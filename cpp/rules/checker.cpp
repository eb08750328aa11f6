#include "cpp/rules/checker.hpp"

#include <deque>

#include "cpp/rules/bus_rules.hpp"
#include "cpp/rules/narrator.hpp"
#include "cpp/rules/recording.hpp"

namespace gammatwin {

struct Checker::Parts {
  explicit Parts(CheckerOptions given)
      : options(std::move(given)),
        log([this](const Transfer& transfer) { end_transfer(transfer); }),
        ledger(options.chips, options.allowed, log),
        setting{ledger, log, options.recording, options.states, options.intent},
        bus_rules(subjects, setting),
        meter(options.sample_period, [this](const TimingBreach& it) { bus_rules.on_breach(it); }) {
    options.mtp.resize(options.chips.size());
    for (std::size_t chip = 0; chip < options.chips.size(); ++chip) add_subject(chip);
    narration.wanted = static_cast<bool>(options.on_transfer);
  }

  void add_subject(std::size_t chip) {
    using namespace rules;
    // A real chip may take as long as the datasheet allows.
    if (options.recording) options.chips[chip].corner = Corner::max;
    Subject& subject = subjects.emplace_back(options.chips[chip], options.mtp[chip], chip, setting);
    KnownState& start = starts.emplace_back(KnownState{subject.model.state(), {}});
    if (options.recording) {
      subject.add(watch_recording(subject, options.mtp[chip].has_value(), start, answers));
    }
    const Family family = subject.part.family;
    subject.add(family == Family::max9660 ? watch_max9660(subject) : watch_words(subject));
    if (family == Family::max9672) subject.add(watch_max9672(subject));
    if (family == Family::max9665) {
      subject.add(watch_max9665(subject));
      subject.add(watch_ctl(subject));
    }
    subject.add(watch_burns(subject));
    subject.add(watch_lost_writes(subject));
    subject.add(narrate(subject, narration));
  }

  void end_transfer(const Transfer& transfer) {
    ledger.end_transfer(transfer);
    if (options.on_transfer) options.on_transfer(transfer, narration.text);
    narration.text.clear();
  }

  CheckerOptions options;
  TransferLog log;
  rules::Ledger ledger;
  rules::Setting setting;
  rules::Narration narration;
  rules::AnswerCounts answers;
  std::deque<KnownState> starts;
  std::deque<rules::Subject> subjects;
  rules::BusRules bus_rules;
  TimingMeter meter;
};

Checker::Checker(CheckerOptions options) : parts_(std::make_unique<Parts>(std::move(options))) {}
Checker::~Checker() = default;

void Checker::listen(CheckerOptions::Listener listener) {
  parts_->narration.wanted = static_cast<bool>(listener);
  parts_->options.on_transfer = std::move(listener);
}

void Checker::on_edge(const Edge& edge) {
  parts_->meter.on_edge(edge);
  if (edge.kind != Edge::Kind::clock_fall) return;
  for (rules::Subject& subject : parts_->subjects) subject.model.clock_fell();
}

void Checker::on_bus(const BusEvent& event) {
  Parts& parts = *parts_;
  parts.meter.on_bus(event);
  // What the end of a message brings to light still belongs to its transfer.
  const bool ends_transfer = event.kind == BusEvent::Kind::stop;
  if (!ends_transfer) parts.log.on_bus(event);
  parts.bus_rules.on_bus(event);
  for (rules::Subject& subject : parts.subjects) subject.on_bus(event);
  if (ends_transfer) parts.log.on_bus(event);
}

void Checker::on_environment(Time time, const Environment& environment) {
  for (rules::Subject& subject : parts_->subjects) subject.on_environment(time, environment);
}

void Checker::on_fault(Time time, std::size_t chip, Fault fault) {
  rules::Subject& subject = parts_->subjects.at(chip);
  subject.on_fault(time, fault);
  if (subject.model.stuck()) parts_->bus_rules.on_stuck_sda();
}

void Checker::set_origin(const std::string* file, int line) {
  parts_->ledger.set_origin(file, line);
}

void Checker::finish(Time time) {
  for (rules::Subject& subject : parts_->subjects) subject.finish(time);
  parts_->bus_rules.finish();
  parts_->log.finish(time);
}

const std::vector<Finding>& Checker::findings() const { return parts_->ledger.findings(); }
std::uint64_t Checker::transfers() const { return parts_->log.current().number; }
const TimingMeter& Checker::timing() const { return parts_->meter; }

KnownState Checker::before(std::size_t chip) const { return parts_->starts.at(chip); }

KnownState Checker::after(std::size_t chip) const {
  const rules::Subject& subject = parts_->subjects.at(chip);
  return {subject.model.state(), subject.unknown};
}

std::vector<std::string> Checker::notes() const {
  if (!parts_->options.recording) return {};
  return {parts_->answers.text()};
}

}  // namespace gammatwin
