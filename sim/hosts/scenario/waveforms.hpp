#pragma once

#include "cpp/scenario/scenario.hpp"
#include "sim/bench/bench.hpp"

/// The sequences on supplies and CTL that take more than one change.
namespace gammatwin::waveform {

/// Down and up again in the datasheets' order, with DVDD back at `dvdd`. Ends with the chips ready.
void power_cycle(Bench& bench, Voltage dvdd);

/// Both supplies drop `into_burn` after the next burn starts, and come back in the right order.
void lose_power(Bench& bench, Duration into_burn);

/// How long that lasts, from the drop until the last supply is back.
Duration blackout(const Bench& bench);

/// One pulse, then 20 µs at mid.
void ctl_pulse(Bench& bench, const step::CtlPulse& pulse);

void ctl_ramp(Bench& bench, const step::CtlRamp& ramp);

/// The typical waveform of MAX9665-MAX9667 Rev 4, Table 12.
void ctl_program(Bench& bench);

}  // namespace gammatwin::waveform
