#pragma once

/// Tells the threads that do a driver's work from a runtime's own, whose timed waits run out for
/// ever and mean nothing.
namespace gammatwin::preload {

/// This thread uses the bus, or starts a program that may.
void note_driving();
/// Whether it ever has.
bool drives();

void note_time_out();

/// Whether a timed wait that this thread begins now is mere idling. It is not in a process's first
/// thread, or in one that drives. Nor is another thread's first since the process last drove, as
/// that may be a timer that was set for the driver.
bool is_idling();

}  // namespace gammatwin::preload
