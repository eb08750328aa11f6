#include <string>

#include "sim/hosts/random/episodes.hpp"
#include "sim/hosts/random/traffic.hpp"

namespace gammatwin::episode {
namespace {

using Wire = step::Spike::Wire;

std::string bits_of(int byte) {
  std::string bits;
  for (int mask = 0x80; mask != 0; mask >>= 1) bits += (byte & mask) != 0 ? '1' : '0';
  return bits;
}

/// What the host puts on SDA for a whole message, ninth bits included.
std::string host_bits(const Request& request, Dice& dice) {
  std::string bits = bits_of(request.address << 1 | static_cast<int>(request.read)) + '1';
  for (std::size_t i = 0; i < request.bytes.size(); ++i) {
    const bool last = i + 1 == request.bytes.size();
    const bool acknowledge = request.read && dice.percent(last ? 25 : 90);
    bits += (request.read ? "11111111" : bits_of(request.bytes[i])) + (acknowledge ? '0' : '1');
  }
  return bits;
}

void send_bits(Script& script, const std::string& bits) {
  for (std::size_t at = 0; at < bits.size(); at += 9) script.add(step::Bits{bits.substr(at, 9)});
}

/// Sends some of a transfer, and gives the bits of its last message that are left.
std::string begin_transfer(Script& script) {
  Dice& dice = script.dice();
  std::vector<Request> requests = dice.percent(6) ? traffic::burn(script) : traffic::any(script);
  if (dice.percent(10)) requests.push_back(traffic::foreign(script));
  std::string bits;
  for (const Request& request : requests) {
    send_bits(script, bits);
    script.add(step::Start{});
    bits = host_bits(request, dice);
  }
  const auto sent = dice.between<std::size_t>(0, bits.size());
  send_bits(script, bits.substr(0, sent));
  return bits.substr(sent);
}

void end_transfer(Script& script) {
  if (script.dice().percent(70)) script.add(step::Stop{});
  if (script.bench().pins() != Pins{}) script.add(step::Recover{});
}

// Leaves the chip loading for whatever comes next.
void blink_power(Script& script) {
  script.add(step::Power::off);
  script.wait(script.dice().time(2us, 10us));
  script.add(step::Power::on);
}

void interrupt_power(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(50)) script.wait(dice.time(0us, 2us));
  if (dice.percent(30)) script.add(step::Drive{true, script.bench().driven().sda});
  blink_power(script);
  script.wait(dice.percent(50) ? dice.time(0us, 15us) : 400us);
}

/// Mostly `limit` itself, and otherwise a time between the two.
Duration at_limit(Dice& dice, Duration limit, Duration other_end) {
  return dice.percent(60) ? limit
                          : dice.time(std::min(limit, other_end), std::max(limit, other_end));
}

}  // namespace

void transfer(Script& script) { script.add(step::Transfer{traffic::any(script)}); }

// Another target answers, so the chip sees acknowledged bytes, its own address among them.
void foreign_transfer(Script& script) {
  Dice& dice = script.dice();
  const Request request = traffic::foreign(script);
  if (dice.percent(50)) return script.add(step::Transfer{{request}});
  script.add(step::Start{});
  send_bits(script, bits_of(request.address << 1 | static_cast<int>(request.read)) + '0');
  for (int bytes = dice.between(1, 3); bytes > 0; --bytes) {
    const int own = bus_address(script.chip()) << 1 | dice.between(0, 1);
    const std::string byte = bits_of(dice.percent(50) ? own : dice.byte());
    send_bits(script, byte + dice.pick({'0', '1'}));
  }
  end_transfer(script);
}

void retime(Script& script) {
  Dice& dice = script.dice();
  script.add(
      step::Speed{dice.pick({400'000, 400'000, 400'000, 100'000, dice.between(1'000, 400'000)})});
  if (dice.percent(30)) return;
  HostTiming timing;
  timing.rise = dice.percent(50) ? 0ns : at_limit(dice, 300ns, 0ns);
  timing.fall = dice.percent(30) ? 0ns : at_limit(dice, 300ns, 0ns);
  timing.low = at_limit(dice, 1300ns, 1900ns);
  timing.high = at_limit(dice, 600ns, 1200ns);
  const Duration missing = 2500ns - (timing.low + timing.rise + timing.high + timing.fall);
  (dice.percent(50) ? timing.low : timing.high) += std::max(missing, 0ns);
  timing.data_hold = dice.percent(50) ? 0ns : at_limit(dice, 900ns, 0ns);
  timing.start_hold = at_limit(dice, 600ns, 1500ns);
  timing.start_setup = at_limit(dice, 600ns, 1500ns);
  timing.stop_setup = at_limit(dice, 600ns, 1500ns);
  timing.bus_free = at_limit(dice, 1300ns, 3000ns);
  for (const auto parameter :
       {&HostTiming::rise, &HostTiming::fall, &HostTiming::low, &HostTiming::high,
        &HostTiming::data_hold, &HostTiming::start_hold, &HostTiming::start_setup,
        &HostTiming::stop_setup, &HostTiming::bus_free}) {
    script.add(step::Timing{parameter, timing.*parameter});
  }
  if (dice.percent(25)) script.add(step::DataSetup{100ns});
}

void broken_transfer(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(10)) script.add(step::Transfer{traffic::burn(script)});
  const std::string rest = begin_transfer(script);
  if (dice.percent(15)) blink_power(script);
  // Of twenty: six go on with a START, six STOP, five lose power, one sticks, and one pauses.
  const int ending = dice.between(0, 19);
  if (ending < 6) transfer(script);
  if (ending < 12) return end_transfer(script);
  if (ending < 17) interrupt_power(script);
  if (ending == 17) script.fault({Fault::Kind::stuck_sda});
  if (ending == 18) script.wait(dice.time(0ms, 40ms));
  if (dice.percent(60)) send_bits(script, rest);
  end_transfer(script);
}

void spiked_transfer(Script& script) {
  Dice& dice = script.dice();
  const HostTiming before = script.timing();
  // A spike needs room to stand clear of the edges on both sides, the chip's own too.
  const bool long_phases = before.high >= 1us && before.low >= 1500ns;
  const bool early_data = before.data_hold <= 300ns && before.fall <= 0ns;
  if (!long_phases || !early_data) script.add(step::Speed{400'000});
  const HostTiming& timing = script.timing();
  const auto spike = [&](Duration delay) {
    const step::Spike pulse{dice.pick({Wire::scl, Wire::sda}), at_limit(dice, 50ns, 1ns)};
    script.add(step::After{delay, pulse});
  };
  if (dice.percent(30)) {
    spike(dice.time(300ns, 600ns));
    script.wait(1us);
  }
  const std::string rest = begin_transfer(script).substr(0, 27);
  for (const char level : rest) {
    const Duration high_begins = timing.low + timing.rise;
    if (dice.percent(30)) spike(dice.time(1160ns, high_begins - 310ns));
    if (dice.percent(30)) spike(high_begins + dice.time(260ns, timing.high - 310ns));
    script.add(step::Bits{{level}});
  }
  end_transfer(script);
}

void stray_conditions(Script& script) {
  Dice& dice = script.dice();
  if (dice.percent(25)) script.add(step::Transfer{traffic::burn(script)});
  if (dice.percent(25)) blink_power(script);
  if (dice.percent(15)) {
    script.add(step::Stop{});
  } else if (dice.percent(15)) {
    script.add(step::Start{});
    script.add(step::Stop{});
  } else if (dice.percent(80)) {
    // SDA goes down and up under one high clock, so no STOP counts (BUS-5).
    for (int edges = dice.between(1, 5); edges > 0; --edges) {
      script.add(step::Drive{true, !script.bench().driven().sda});
      script.wait(at_limit(dice, 600ns, 2us));
    }
  }
  if (dice.percent(20)) interrupt_power(script);
  send_bits(script, host_bits(traffic::any(script).front(), dice));
  end_transfer(script);
}

void grey_zone(Script& script) {
  Dice& dice = script.dice();
  // What the chip makes of it must not depend on state that lock step cannot take over.
  script.add(step::ChipEnable{false});
  heal(script);
  if (script.bench().next_scheduled() != never) return;
  const std::string rest = begin_transfer(script);
  if (dice.percent(60)) {
    const step::Spike pulse{dice.pick({Wire::scl, Wire::sda}), dice.time(1ns, 200ns)};
    script.add(step::After{dice.time(0ns, 2500ns), pulse});
  } else if (dice.percent(50)) {
    script.add(
        step::Timing{&HostTiming::skew, script.timing().data_hold + dice.time(300ns, 600ns)});
  } else {
    script.add(step::Timing{&HostTiming::chatter, dice.time(40ns, 300ns)});
  }
  send_bits(script, rest + "1");
  script.add(step::Speed{400'000});
  script.add(step::Recover{});
  script.add(step::Recover{});
  script.add(step::WaitReady{});
  using Expect = step::Transfer::Expect;
  script.add(step::Transfer{{{bus_address(script.chip())}},
                            script.power_loss_may_strike() ? Expect::nothing : Expect::ack});
}

}  // namespace gammatwin::episode
