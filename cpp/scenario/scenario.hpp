#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <gammatwin/state.hpp>

#include "cpp/bus/host_timing.hpp"
#include "cpp/bus/transfer.hpp"

/// One type for each kind of scenario line. `chip` members index `Scenario::chips`.
namespace gammatwin::step {

/// A byte that a read should give; nothing (`xx`) matches any.
using BytePattern = std::optional<std::uint8_t>;

/// `w1@0x74 0x12 r2 => 0x01 0xf0`
struct Transfer {
  enum class Expect : std::uint8_t { nothing, ack, nack, bytes };
  std::vector<Request> requests;
  Expect expect = Expect::nothing;
  /// For `nack`: 0 is an address, n the n-th written data byte of the whole transfer.
  std::size_t refused = 0;
  std::vector<BytePattern> bytes{};  ///< for `bytes`: all that the transfer reads
};

struct Wait {
  Duration duration;
};

/// `wait ready`: until no chip is loading or burning.
struct WaitReady {};

enum class Power : std::uint8_t { off, on, cycle };

/// `avdd 12V`. No level releases REF (`ref avdd`) or CTL (`ctl mid`).
struct Supply {
  enum class Pin : std::uint8_t { dvdd, avdd, ref, ctl };
  Pin pin;
  std::optional<Voltage> level;
  bool is_fault = false;  ///< `fault low-avdd`, which `fault clear` undoes
};

struct Heat {
  Temperature temperature;
};

struct ChipEnable {
  bool high;
};

/// `ctl high 250us`
struct CtlPulse {
  bool high;
  Duration width;
};

/// `ctl ramp 15.5V 7.5ms`: from the present level, in equal steps.
struct CtlRamp {
  Voltage target;
  Duration duration;
};

struct CtlProgram {};

struct Speed {
  std::int64_t hertz;
};

/// `timing low 1.3us`
struct Timing {
  HostTiming::Parameter parameter;
  Duration value;
};

/// `timing data-setup 100ns`: sets the hold time that leaves this much before SCL rises.
struct DataSetup {
  Duration value;
};

struct Start {};
struct Stop {};

/// `bits 1011`, or `bits 1111 => 01x0` to check what SDA carried.
struct Bits {
  std::string levels;
  std::string expected{};
};

/// `byte 0xe8 => ack`
struct Byte {
  std::uint8_t value;
  std::optional<bool> expect_ack{};
};

/// `read ack => 0x01`: eight clocks with SDA released, then the host's `ack` or `nack`.
struct Read {
  bool acknowledge;
  BytePattern expected{};
};

/// `pins 1 0`: the host's SCL and SDA, at once.
struct Drive {
  bool scl;
  bool sda;
};

/// `recover`: clocks until SDA is free, then STOP.
struct Recover {};

/// `spike scl 50ns`: inverts the line while the following lines run.
struct Spike {
  enum class Wire : std::uint8_t { scl, sda };
  Wire wire;
  Duration width;
};

/// `after 10ms avdd 0V`: happens that much later, while the following lines run.
struct After {
  using Action = std::variant<Supply, Heat, ChipEnable, Spike>;
  Duration delay;
  Action action;
};

/// `fault refuse-byte 3`, `fault absent @0x75`. With no chip named, every chip.
struct Inject {
  Fault fault;
  std::optional<std::size_t> chip{};
};

/// `fault power-loss 10ms`: both supplies drop this long into the next burn, and come back.
struct PowerLoss {
  Duration into_burn;
};

/// `factory-reset`: new chips, on a bench that is as it was at the start.
struct FactoryReset {};

struct Off {};

/// `expect out vcom 7.75V`, `expect mtp vcom@0x75 0x1f0`, `expect reg gma3 0x200`
struct Expect {
  enum class Subject : std::uint8_t { out, reg, mtp, burns };
  Subject subject;
  std::size_t chip;
  std::size_t word;
  std::variant<Code, Voltage, Off, int> value;  ///< `int` for `burns`
};

struct Show {};

/// Opens a loop that the matching `End` closes.
struct Repeat {
  std::uint64_t count;
};
struct End {};

}  // namespace gammatwin::step

namespace gammatwin {

using Step = std::variant<step::Transfer, step::Wait, step::WaitReady, step::Power, step::Supply,
                          step::Heat, step::ChipEnable, step::CtlPulse, step::CtlRamp,
                          step::CtlProgram, step::Speed, step::Timing, step::DataSetup, step::Start,
                          step::Stop, step::Bits, step::Byte, step::Read, step::Drive,
                          step::Recover, step::Spike, step::After, step::Inject, step::PowerLoss,
                          step::FactoryReset, step::Expect, step::Show, step::Repeat, step::End>;

struct Line {
  Step step;
  int number = 0;
};

struct Scenario {
  std::string name;  ///< the file, as findings should cite it
  std::vector<ChipConfig> chips;
  std::vector<Line> lines;
  bool names_running_chip = false;  ///< in a `chip` line, which therefore did nothing
};

}  // namespace gammatwin
