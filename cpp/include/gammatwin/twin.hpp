#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gammatwin/state.hpp>

namespace gammatwin {

/// A bench with twins of the chips on one I²C bus, for testing firmware on the host.
///
///     Twin twin({.chips = {{Part::max9674}}});
///     twin.write(0x74, {0x12, 0x81, 0xf0});
///     assert(twin.peek("vcom").out == Code{0x1f0});
///     if (!twin.finish()) std::cerr << twin.report();
///
/// Time is simulated: it passes only in transfers, waits and scenario lines. A bad argument, or a
/// file that cannot be used, throws a `std::runtime_error` that names the cause.
class Twin {
 public:
  enum class Engine : std::uint8_t { both, rtl, model };

  struct Options {
    std::vector<ChipConfig> chips;
    Engine engine = Engine::both;
    std::filesystem::path nvm{};
    std::filesystem::path vcd{};
    std::vector<std::string> allowed{};  ///< rules that raise nothing
    bool strict = false;                 ///< warnings fail the run too
  };

  /// What the run is meant to achieve. `finish` fails if it does not.
  struct Goal {
    std::filesystem::path outputs{};  ///< a table, as for --goal
    std::filesystem::path stored{};   ///< as for --goal-stored
    std::optional<std::uint64_t> max_burns{};
  };

  struct Message {
    std::uint8_t address = 0;  ///< 7 bits
    bool read = false;
    std::vector<std::uint8_t> bytes{};  ///< a read fills them
  };

  enum class Status : std::uint8_t { done, address_refused, data_refused, bus_stuck };

  /// One register, with its output and its nonvolatile word.
  struct Word {
    Code reg;  ///< what the host would read
    MtpWord mtp;
    std::optional<Code> out;  ///< nothing while the pin is off, and for the two limits
    std::optional<Voltage> voltage;
  };

  /// One breach of a rule. Repeats are folded into the first.
  struct Finding {
    std::string rule;  ///< "lost-write"
    std::string text;  ///< the whole explanation, as the program prints it
    bool is_error;     ///< otherwise a warning
    std::uint64_t count;
    Time time;
  };

  /// Powered and ready, at time 0.
  explicit Twin(const Options& options);
  Twin(const Options& options, const Goal& goal);
  Twin(const Twin&) = delete;
  Twin& operator=(const Twin&) = delete;
  /// Finishes the run if need be, but cannot say if that failed.
  ~Twin();

  /// START, the messages with a repeated START between them, STOP. It stops at the first refusal.
  Status transfer(std::span<Message> messages);
  /// A transfer of one message.
  Status write(std::uint8_t address, std::vector<std::uint8_t> bytes);

  /// The host's open-drain pins, for a bit-banged driver. They take no time: wait between edges.
  void set_scl(bool released);
  void set_sda(bool released);
  /// The levels on the wires; true is high.
  bool scl() const;
  bool sda() const;

  void wait(Duration duration);
  Time now() const;

  /// Plays one or more scenario lines. False if an expectation failed or the engines differ.
  bool play(std::string_view lines);
  /// What the last `play` printed: transfers, and `show`.
  const std::string& transcript() const;

  /// Looks at a word without touching the bus: "vcom" or, among several chips, "vcom@0x75".
  /// Like `expect`, it first waits up to 3 µs for the last byte to show.
  Word peek(std::string_view name);

  /// Some show only after `finish`.
  std::vector<Finding> findings() const;
  /// The failed expectations, and the mismatch if there was one.
  std::vector<std::string> failures() const;

  /// Lets a running burn end, saves the files and judges the run: false after an error finding or
  /// a failure. From then on the bench can only be looked at.
  bool finish();
  /// After `finish`: the findings, the final outputs and the verdict.
  const std::string& report() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace gammatwin
