#include "sim/hosts/linux/preload/thread_role.hpp"

#include "sim/hosts/linux/preload/interpose.hpp"

namespace gammatwin::preload {
namespace {

std::atomic<unsigned> times_driven{0};
thread_local unsigned times_driven_at_time_out = 0;
thread_local bool has_driven = false;

}  // namespace

void note_driving() {
  has_driven = true;
  ++times_driven;
}

bool drives() { return has_driven; }

void note_time_out() { times_driven_at_time_out = times_driven; }

bool is_idling() {
  return !has_driven && times_driven_at_time_out == times_driven &&
         kernel(SYS_gettid) != kernel(SYS_getpid);
}

}  // namespace gammatwin::preload
