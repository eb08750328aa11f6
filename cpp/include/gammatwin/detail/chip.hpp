#pragma once

// What a `Model` is made of. It stands here only so that a model can be a plain value: nothing in
// `detail` is part of the library's interface.
//
// A member goes back to its default once it no longer matters, so that two chips that will behave
// alike compare equal. A `Time` is a timer's deadline.

#include <cstdint>
#include <optional>

#include <gammatwin/state.hpp>

namespace gammatwin {
class Model;
}

namespace gammatwin::detail {

struct Protocol;
struct RegisterMap;
class Witness;

/// Bit i stands for word i of `PartInfo::words`.
using WordSet = std::uint32_t;

/// The byte that the chip is at. The `_ack` stages last from the eighth fall to the ninth rise.
enum class Stage : std::uint8_t { idle, address, address_ack, write, write_ack, read, read_ack };

struct Link {
  Stage stage = Stage::idle;
  std::uint8_t byte = 0;  ///< being sent, or received and not yet in effect
  bool acknowledges = false;
  bool addressed = false;  ///< from the chip's own address ACK to the next STOP
  std::uint8_t stuck_clocks = 0;
  bool operator==(const Link&) const = default;
};

/// What is forgotten at the next START or STOP.
struct MessageState {
  bool begun = false;                  ///< a data byte has been written
  std::optional<std::uint8_t> high{};  ///< the first half of a word
  WordSet written = 0;
  bool operator==(const MessageState&) const = default;
};

struct Burner {
  WordSet pending = 0;
  Code one_time_code{};  ///< a MAX9660 burns this, and not its register
  Duration word_time{};
  Time next_word = never;
  Time end = never;
  bool operator==(const Burner&) const = default;
};

enum class CtlLevel : std::uint8_t { low, mid, high, ramping, vpp };

/// One stay of CTL away from mid, with the rest that ends it.
struct Excursion {
  enum class Kind : std::uint8_t { none, pulse, unheard, programming };
  Kind kind = Kind::none;
  bool touched_low = false;
  bool touched_high = false;
  bool long_enough = false;
  bool stored = false;
  Time width = never;
  Time rest = never;
  Time store = never;
  bool operator==(const Excursion&) const = default;
};

struct SingleWire {
  CtlLevel level = CtlLevel::mid;
  bool started = false;  ///< CE has been high for the start-up time
  bool primed = false;   ///< the first pulse has been thrown away
  Time startup = never;
  Excursion excursion{};
  bool operator==(const SingleWire&) const = default;
};

struct Faults {
  std::uint16_t refuse_in = 0;
  bool absent = false;
  bool slow_burn = false;
  bool worn_out = false;
  bool wears_out = false;
  bool operator==(const Faults&) const = default;
};

/// What has no bearing on the chip's future.
struct Aside {
  std::uint64_t revision = 0;
  bool loaded_from_mtp = false;
  Witness* witness = nullptr;
  bool operator==(const Aside& /*other*/) const { return true; }
};

struct Chip {
  Time deadline = never;  ///< the earliest of all timers
  Link link{};
  MessageState message{};
  ChipConfig config{};
  const RegisterMap* map = nullptr;
  const Protocol* protocol = nullptr;
  Environment environment{};
  ChipState state{};
  Time load_end = never;
  bool hot = false;
  Burner burner{};
  SingleWire wire{};
  Faults faults{};
  Aside aside{};
  bool operator==(const Chip&) const = default;
};

Chip& inside(Model& model);

}  // namespace gammatwin::detail
