#pragma once

#include <cstdint>

/// What gammatwin_bus.sv calls: directly through DPI, or by way of vpi.cpp. `bus` comes from
/// `open`, and times are the simulation's, in nanoseconds. An error ends the process with status 2.
#pragma GCC visibility push(default)
extern "C" {

/// `path` names the instance in messages.
int gammatwin_hdl_open(const char* path, const char* chips, const char* options);

/// The lines have these `gammatwin_level`s now. Only the last levels of an instant count.
int gammatwin_hdl_sense(int bus, std::int64_t now, int scl, int sda);

/// Takes the chips up to `now`. Gives the longest that the next call may be put off while the
/// lines keep still, or 0 for ever.
int gammatwin_hdl_advance(int bus, std::int64_t now);
int gammatwin_hdl_pulls_sda(int bus);

/// The second gives when to call it again, or 0 once the lines have ended.
int gammatwin_hdl_begin_play(int bus, std::int64_t now, const char* lines);
int gammatwin_hdl_continue_play(int bus, std::int64_t now);

/// An output that is off gives -1, and 0 V.
int gammatwin_hdl_out_code(int bus, std::int64_t now, const char* name);
int gammatwin_hdl_out_microvolts(int bus, std::int64_t now, const char* name);

/// Outside a run, it prints the report, and has the process end with status 1 if that fails.
int gammatwin_hdl_close(int bus, std::int64_t now);
}
#pragma GCC visibility pop
