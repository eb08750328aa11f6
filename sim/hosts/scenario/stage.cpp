#include "sim/hosts/scenario/stage.hpp"

#include <type_traits>

#include "cpp/text/error.hpp"
#include "sim/hosts/scenario/expectation.hpp"
#include "sim/hosts/scenario/waveforms.hpp"

namespace gammatwin {
namespace {

constexpr Voltage lowest_working_dvdd = millivolts(2'400);  // PWR-1

}  // namespace

std::optional<std::string> Stage::perform(const Step& step) {
  return std::visit(
      [this](const auto& action) -> Unmet {
        if constexpr (std::is_void_v<decltype(take(action))>) {
          take(action);
          return std::nullopt;
        } else {
          return take(action);
        }
      },
      step);
}

Stage::Unmet Stage::take(const step::Transfer& transfer) {
  const Reply reply = host_.transfer(transfer.requests);
  if (transfer.expect == step::Transfer::Expect::nothing) return std::nullopt;
  ++expectations_;
  return unmet(transfer, reply);
}

Stage::Unmet Stage::take(const step::Bits& bits) {
  std::string seen;
  for (const char level : bits.levels) seen += host_.bit(level == '1') ? '1' : '0';
  if (bits.expected.empty()) return std::nullopt;
  ++expectations_;
  return unmet(bits, seen);
}

Stage::Unmet Stage::take(const step::Byte& byte) {
  const Answer answer = host_.write_byte(byte.value);
  if (!byte.expect_ack) return std::nullopt;
  ++expectations_;
  return unmet(byte, answer);
}

Stage::Unmet Stage::take(const step::Read& read) {
  const std::uint8_t value = host_.read_byte(read.acknowledge ? Answer::ack : Answer::nack);
  if (!read.expected) return std::nullopt;
  ++expectations_;
  return unmet(read, value);
}

Stage::Unmet Stage::take(const step::Expect& expect) {
  bench_.settle();
  if (const Judgement* const judgement = bench_.judgement(expect.chip)) {
    const bool wants_off = std::holds_alternative<step::Off>(expect.value);
    const WordSet shown = wants_off ? judgement->shown_switches : judgement->shown_codes;
    if (expect.subject != step::Expect::Subject::out || !contains(shown, expect.word)) {
      ++unseen_expectations_;
      return std::nullopt;
    }
  }
  ++expectations_;
  return unmet(expect, bench_.chips()[expect.chip], bench_.state(expect.chip),
               bench_.environment());
}

void Stage::take(step::Power power) {
  if (power == step::Power::cycle) return waveform::power_cycle(bench_, working_dvdd_);
  take(step::Supply{step::Supply::Pin::dvdd, power == step::Power::on ? working_dvdd_ : Voltage{}});
}

void Stage::take(const step::CtlPulse& pulse) { waveform::ctl_pulse(bench_, pulse); }
void Stage::take(const step::CtlRamp& ramp) { waveform::ctl_ramp(bench_, ramp); }
void Stage::take(step::CtlProgram /*program*/) { waveform::ctl_program(bench_); }
void Stage::take(const step::PowerLoss& loss) { waveform::lose_power(bench_, loss.into_burn); }

void Stage::take(const step::Timing& timing) {
  HostTiming changed = host_.timing();
  changed.*timing.parameter = timing.value;
  host_.set_timing(changed);
}

void Stage::take(const step::DataSetup& setup) {
  const HostTiming& now = host_.timing();
  take(
      step::Timing{&HostTiming::data_hold, now.fall + now.low + now.rise + now.skew - setup.value});
}

void Stage::take(step::Start /*start*/) { host_.start(); }

void Stage::take(const step::After& after) {
  std::visit(
      [&]<typename Action>(const Action& action) {
        if constexpr (std::is_same_v<Action, step::Spike>) {
          const bool on_scl = action.wire == step::Spike::Wire::scl;
          for (const Duration delay : {after.delay, after.delay + action.width}) {
            bench_.schedule(delay, [this, on_scl] { bench_.invert({on_scl, !on_scl}); });
          }
        } else {
          bench_.change_environment_later(after.delay, change(action));
        }
      },
      after.action);
}

void Stage::take(const step::Inject& inject) {
  for (std::size_t chip = 0; chip < bench_.chips().size(); ++chip) {
    if (inject.chip.value_or(chip) == chip) bench_.inject(chip, inject.fault);
  }
  if (inject.fault.kind != Fault::Kind::clear) return;
  bench_.on_next_burn(nullptr);
  if (avdd_before_fault_) take(step::Supply{step::Supply::Pin::avdd, avdd_before_fault_});
}

void Stage::keep_settings() {
  kept_environment_ = bench_.environment();
  kept_environment_.avdd = avdd_before_fault_.value_or(kept_environment_.avdd);
  kept_timing_ = host_.timing();
}

void Stage::take(step::FactoryReset /*reset*/) {
  if (options_.pins_only) throw InputError("this device cannot be replaced by a fresh one");
  bench_.cancel_schedule();
  host_.set_timing(kept_timing_);
  if (bench_.in_transfer() || bench_.pins() != Pins{}) host_.recover();
  bench_.run_out();

  options_.mtp.clear();
  BenchOptions fresh = options_;
  fresh.rtl.clock_phase += bench_.now();  // so that its clock starts now
  bench_.replace_chips(make_setup(fresh));
  working_dvdd_ =
      kept_environment_.dvdd >= lowest_working_dvdd ? kept_environment_.dvdd : Environment{}.dvdd;
  avdd_before_fault_.reset();
  bench_.change_environment([&](Environment& environment) { environment = kept_environment_; });
}

Bench::Change Stage::change(const step::Supply& supply) {
  return [this, supply](Environment& environment) {
    switch (supply.pin) {
      case step::Supply::Pin::dvdd:
        environment.dvdd = supply.level.value_or(working_dvdd_);
        if (environment.dvdd >= lowest_working_dvdd) working_dvdd_ = environment.dvdd;
        break;
      case step::Supply::Pin::avdd:
        avdd_before_fault_ = supply.is_fault
                                 ? std::optional{avdd_before_fault_.value_or(environment.avdd)}
                                 : std::nullopt;
        environment.avdd = supply.level.value_or(Environment{}.avdd);
        break;
      case step::Supply::Pin::ref:
        environment.ref = supply.level;
        break;
      case step::Supply::Pin::ctl:
        environment.ctl = supply.level;
        break;
    }
  };
}

Bench::Change Stage::change(const step::Heat& heat) {
  return [heat](Environment& environment) { environment.temperature = heat.temperature; };
}

Bench::Change Stage::change(const step::ChipEnable& enable) {
  return [enable](Environment& environment) { environment.ce = enable.high; };
}

}  // namespace gammatwin
