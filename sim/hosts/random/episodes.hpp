#pragma once

#include "sim/hosts/random/script.hpp"

/// The pieces that random cases are made of. Each begins and ends between transfers.
namespace gammatwin::episode {

using namespace std::chrono_literals;

// bus_episodes.cpp
void transfer(Script& script);
void foreign_transfer(Script& script);
/// Bus timing within the datasheets, mostly at their limits.
void retime(Script& script);
/// A transfer cut at any bit by a START, a STOP, a power loss or a stuck SDA.
void broken_transfer(Script& script);
void spiked_transfer(Script& script);
/// Conditions with no byte between them, and clocks with no START.
void stray_conditions(Script& script);
/// A waveform of BUS-11, after which the chip must answer again.
void grey_zone(Script& script);

// power_episodes.cpp
void burn(Script& script);
/// Burns VCOM until the chip is past its rating.
void wear(Script& script);
void power_up(Script& script);
void change_input(Script& script);
/// An input changes within microseconds of a byte's ACK.
void race_transfer(Script& script);
void fault(Script& script);
/// Puts supplies and faults right, and waits for the chips.
void heal(Script& script);
/// Does something within microseconds of the end of the next timer, if one runs.
void probe_timer(Script& script);

// ctl_episodes.cpp
void ctl_pulses(Script& script);
void ctl_programming(Script& script);

/// How long after a transfer begins on an idle bus SCL falls behind its `bit`-th bit, from 1.
inline Duration time_to_bit(const HostTiming& timing, int bit) {
  const Duration period = timing.low + timing.rise + timing.high + timing.fall;
  return timing.start_hold + timing.fall + bit * period;
}

}  // namespace gammatwin::episode
