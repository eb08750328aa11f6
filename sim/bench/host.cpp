#include "sim/bench/host.hpp"

#include <algorithm>

namespace gammatwin {
namespace {

constexpr Duration bounce{20};  // the width of each pulse of chatter
constexpr Duration shortest_legal_period{2'500};

/// The raw steps of `Host` for a bench that takes whole bytes, at the very same times.
class ByteWire {
 public:
  ByteWire(Bench& bench, const HostTiming& timing) : bench_(bench), timing_(timing) {}

  bool start() {
    const Time time = fell_ == never
                          ? std::max(bench_.now(), bench_.pins_changed_at() + timing_.bus_free)
                          : fell_ + timing_.low + timing_.start_setup;
    bench_.announce({BusEvent::Kind::start, time});
    fell_ = time + timing_.start_hold;
    return true;
  }

  void stop() {
    const Time time = fell_ + timing_.low + timing_.stop_setup;
    bench_.announce({BusEvent::Kind::stop, time});
    bench_.wait_until(time + timing_.bus_free);
  }

  Answer write_byte(std::uint8_t value) {
    eight_bits(value);
    return ninth_bit(bench_.acknowledged() ? Answer::ack : Answer::nack);
  }

  std::uint8_t read_byte(Answer answer) {
    const std::uint8_t value = bench_.offered_byte();
    eight_bits(value);
    ninth_bit(answer);
    return value;
  }

 private:
  void eight_bits(std::uint8_t value) {
    fell_ += 8 * (timing_.low + timing_.high);
    bench_.announce({BusEvent::Kind::byte, fell_, value});
  }

  Answer ninth_bit(Answer answer) {
    const auto sda_low = static_cast<std::uint8_t>(answer == Answer::ack);
    bench_.announce({BusEvent::Kind::ack, fell_ + timing_.low, sda_low});
    fell_ += timing_.low + timing_.high;
    return answer;
  }

  Bench& bench_;
  const HostTiming& timing_;
  Time fell_ = never;  ///< when SCL would last have fallen; `never` before the START
};

template <typename Wire>
Reply::Status send_request(Wire& wire, const Request& request, Reply& reply) {
  if (!wire.start()) return Reply::Status::bus_stuck;
  const auto address = static_cast<std::uint8_t>(request.address << 1 | (request.read ? 1 : 0));
  if (wire.write_byte(address) == Answer::nack) return Reply::Status::address_refused;
  const std::size_t size = request.bytes.size();
  if (request.read) reply.read.reserve(reply.read.size() + size);
  for (std::size_t i = 0; i < size; ++i) {
    if (request.read) {
      reply.read.push_back(wire.read_byte(i + 1 < size ? Answer::ack : Answer::nack));
    } else {
      ++reply.written;
      if (wire.write_byte(request.bytes[i]) == Answer::nack) return Reply::Status::data_refused;
    }
  }
  return Reply::Status::done;
}

template <typename Wire>
Reply send_transfer(Wire& wire, std::span<const Request> requests) {
  Reply reply;
  for (std::size_t i = 0; i < requests.size() && reply.status == Reply::Status::done; ++i) {
    reply.message = i;
    reply.status = send_request(wire, requests[i], reply);
  }
  if (reply.status != Reply::Status::bus_stuck) wire.stop();
  return reply;
}

}  // namespace

void Host::set_timing(const HostTiming& timing) {
  timing_ = timing;
  low_ = timing.low + timing.rise;
  high_ = timing.high + timing.fall;
  const Duration hold = timing.data_hold - timing.fall - timing.skew;
  hold_ = std::min(hold, low_);
  lead_ = std::max(-hold, Duration{0});
  const Duration period = timing.low + timing.high;
  plain_timing_ = period >= shortest_legal_period && period <= std::chrono::seconds{1} &&
                  timing == HostTiming::at_rate(std::chrono::seconds{1} / period);
}

Reply Host::transfer(std::span<const Request> requests) {
  if (requests.empty()) return {};
  under_way_ = requests;
  const auto forget = [](Host* host) { host->under_way_ = {}; };
  const std::unique_ptr<Host, decltype(forget)> guard(this, forget);
  // After an empty read the chip drives a bit that can block the STOP, and only edges show that.
  const auto empty_read = [](const Request& request) {
    return request.read && request.bytes.empty();
  };
  if (plain_timing_ && bench_.takes_whole_bytes() && std::ranges::none_of(requests, empty_read)) {
    ByteWire wire{bench_, timing_};
    return send_transfer(wire, requests);
  }
  return send_transfer(*this, requests);
}

void Host::set_scl(bool level) {
  bench_.drive({level, bench_.driven().sda});
  if (timing_.chatter > Duration{0}) schedule_chatter();
}

[[gnu::noinline]] void Host::schedule_chatter() {
  for (Duration at = bounce; at + bounce <= timing_.chatter; at += 2 * bounce) {
    for (const Duration delay : {at, at + bounce}) {
      bench_.schedule(delay, [this] { bench_.invert({.scl = true, .sda = false}); });
    }
  }
}

// Returns early by the time that SDA leads SCL, since only the next step knows the next bit.
void Host::lower_scl_after(Duration high) {
  falls_at_ = bench_.now() + high;
  bench_.wait_until(falls_at_ - lead_);
  bench_.now() == falls_at_ ? set_scl(false) : schedule_fall();
}

[[gnu::noinline]] void Host::schedule_fall() {
  bench_.schedule(falls_at_ - bench_.now(), [this] { set_scl(false); });
}

// Sets SDA for the coming clock, and waits out the rest of the low phase.
void Host::begin_low_phase(bool sda) {
  if (bench_.driven().scl && bench_.now() >= falls_at_) {
    bench_.wait_until(bench_.pins_changed_at() + timing_.high);
    lower_scl_after(lead_);
  }
  const Time moves_at = std::max(bench_.now(), falls_at_ + hold_);
  if (sda != bench_.driven().sda) {
    bench_.wait_until(moves_at);
    bench_.drive({bench_.driven().scl, sda});
  }
  bench_.wait_until(moves_at - hold_ + low_);
}

[[gnu::flatten]] bool Host::bit(bool level) {
  begin_low_phase(level);
  set_scl(true);
  const bool seen = bench_.pins().sda;
  lower_scl_after(high_);
  return seen;
}

bool Host::start() {
  if (bench_.driven() == Pins{} && bench_.now() >= falls_at_) {
    bench_.wait_until(bench_.pins_changed_at() + timing_.bus_free);
  } else {
    begin_low_phase(true);
    set_scl(true);
    bench_.wait(timing_.start_setup);
  }
  if (!bench_.pins().sda) return false;
  bench_.drive({.scl = true, .sda = false});
  lower_scl_after(timing_.start_hold + std::max(timing_.fall, lead_));
  return true;
}

void Host::stop() {
  begin_low_phase(false);
  set_scl(true);
  bench_.wait(timing_.stop_setup);
  bench_.drive({});
  bench_.wait(timing_.bus_free);
}

Answer Host::write_byte(std::uint8_t value) {
  for (int mask = 0x80; mask != 0; mask >>= 1) bit((value & mask) != 0);
  return bit(true) ? Answer::nack : Answer::ack;
}

std::uint8_t Host::read_byte(Answer answer) {
  int value = 0;
  for (int i = 0; i < 8; ++i) value = value << 1 | static_cast<int>(bit(true));
  bit(answer == Answer::nack);
  return static_cast<std::uint8_t>(value);
}

// SDA is judged late in each low phase: the STOP must fall in a bit that no chip drives.
void Host::recover() {
  begin_low_phase(true);
  for (int clocks = 0; clocks < 9 && !bench_.pins().sda; ++clocks) {
    set_scl(true);
    lower_scl_after(high_);
    begin_low_phase(true);
  }
  stop();
}

void Host::drive(Pins pins) {
  bench_.wait_until(falls_at_);
  if (bench_.driven().scl && !pins.scl) falls_at_ = bench_.now();
  bench_.drive(pins);
}

}  // namespace gammatwin
