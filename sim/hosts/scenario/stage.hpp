#pragma once

#include <optional>
#include <string>

#include "cpp/scenario/scenario.hpp"
#include "sim/bench/host.hpp"
#include "sim/devices/bench_options.hpp"

namespace gammatwin {

/// A bench and its bit-level host. It turns one scenario step at a time into calls on them;
/// `Player` does the same for a whole scenario.
class Stage {
 public:
  explicit Stage(const BenchOptions& options) : options_(options), bench_(make_setup(options)) {}

  Bench& bench() { return bench_; }
  const Bench& bench() const { return bench_; }
  Host& host() { return host_; }
  const Host& host() const { return host_; }

  /// Gives what went wrong if the step expects something that does not hold. `show`, `repeat` and
  /// `end` are the caller's business.
  std::optional<std::string> perform(const Step& step);

  /// Makes the inputs and the host's timing, as they stand, what `factory-reset` returns to.
  void keep_settings();

  /// How many steps have expected something.
  std::uint64_t expectations() const { return expectations_; }
  /// How many more were passed over, since the device does not show what they are about.
  std::uint64_t unseen_expectations() const { return unseen_expectations_; }

 private:
  using Unmet = std::optional<std::string>;

  Unmet take(const step::Transfer& transfer);
  Unmet take(const step::Bits& bits);
  Unmet take(const step::Byte& byte);
  Unmet take(const step::Read& read);
  Unmet take(const step::Expect& expect);
  void take(const step::Wait& wait) { bench_.wait(wait.duration); }
  void take(step::WaitReady /*step*/) { bench_.wait_ready(); }
  void take(step::Power power);
  void take(const step::Supply& supply) { bench_.change_environment(change(supply)); }
  void take(const step::Heat& heat) { bench_.change_environment(change(heat)); }
  void take(const step::ChipEnable& enable) { bench_.change_environment(change(enable)); }
  void take(const step::CtlPulse& pulse);
  void take(const step::CtlRamp& ramp);
  void take(step::CtlProgram program);
  void take(const step::Speed& speed) { host_.set_timing(HostTiming::at_rate(speed.hertz)); }
  void take(const step::Timing& timing);
  void take(const step::DataSetup& setup);
  void take(step::Start start);
  void take(step::Stop /*step*/) { host_.stop(); }
  void take(const step::Drive& drive) { host_.drive({drive.scl, drive.sda}); }
  void take(step::Recover /*step*/) { host_.recover(); }
  void take(const step::Spike& spike) { take(step::After{Duration{0}, spike}); }
  void take(const step::After& after);
  void take(const step::Inject& inject);
  void take(const step::PowerLoss& loss);
  void take(step::FactoryReset reset);
  void take(step::Show /*step*/) { bench_.settle(); }
  void take(step::Repeat /*step*/) {}
  void take(step::End /*step*/) {}

  Bench::Change change(const step::Supply& supply);
  static Bench::Change change(const step::Heat& heat);
  static Bench::Change change(const step::ChipEnable& enable);

  BenchOptions options_;
  Bench bench_;
  Host host_{bench_};
  Voltage working_dvdd_ = Environment{}.dvdd;  ///< what `power on` returns to
  std::optional<Voltage> avdd_before_fault_;   ///< what `fault clear` returns to
  Environment kept_environment_;
  HostTiming kept_timing_;
  std::uint64_t expectations_ = 0;
  std::uint64_t unseen_expectations_ = 0;
};

}  // namespace gammatwin
