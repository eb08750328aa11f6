#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cpp/bus/host_timing.hpp"
#include "cpp/bus/observer.hpp"
#include "cpp/bus/transfer.hpp"
#include "sim/rtl/rtl_device.hpp"

namespace gammatwin {

enum class Engine : std::uint8_t { both, rtl, model };

struct BenchOptions {
  std::vector<ChipConfig> chips;
  std::vector<std::optional<Mtp>> mtp{};  ///< by chip; factory values where missing
  Engine engine = Engine::both;
  RtlOptions rtl{};
};

/// How a transfer went. The host sends STOP at the first refusal.
struct Reply {
  enum class Status : std::uint8_t { done, address_refused, data_refused, bus_stuck };
  Status status = Status::done;
  std::size_t message = 0;         ///< the request that was refused
  std::size_t written = 0;         ///< data bytes sent in all, a refused one included
  std::vector<std::uint8_t> read;  ///< the bytes of all read requests, in order
};

/// Owns the time, the supplies and the chips on one wired-AND bus.
class Bench {
 public:
  explicit Bench(const BenchOptions& options);
  void attach(Observer& observer);
  Time now() const;
  void wait(Duration duration);
  void drive(Pins host);  ///< the host's side of both lines; true releases
  Pins pins() const;      ///< the wire
  const Environment& environment() const;
  void set_environment(const Environment& environment);
  void inject(std::size_t chip, Fault fault);
  std::span<const ChipConfig> chips() const;
  const ChipState& state(std::size_t chip) const;
};

/// A bit-level I²C controller.
class Host {
 public:
  explicit Host(Bench& bench);
  Reply transfer(std::span<const Request> requests);
};

}  // namespace gammatwin
