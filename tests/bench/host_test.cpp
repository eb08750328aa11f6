#include "sim/bench/host.hpp"
#include "cpp/bus/timing_meter.hpp"
#include "sim/devices/bench_options.hpp"
#include "tests/cores/trace.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

struct HostRig {
  explicit HostRig(const HostTiming& timing) {
    bench.attach(trace);
    bench.attach(meter);
    host.set_timing(timing);
    const std::vector<Request> requests{{0x74, false, {0x12}}, {0x74, true, {0, 0}}};
    host.transfer(requests);
    reply = host.transfer(requests);
  }
  std::int64_t worst(BusParameter parameter) const { return meter.record(parameter).worst.count(); }

  Trace trace{true};
  TimingMeter meter;
  Bench bench{make_setup({.chips = {{.part = Part::max9674}}, .engine = Engine::model})};
  Host host{bench};
  Reply reply;
};

}  // namespace

TEST_CASE("Each of the host's timing settings shows on the wire") {
  const HostRig rig({.low = 1'710ns,
                     .high = 820ns,
                     .data_hold = 430ns,
                     .start_hold = 1'140ns,
                     .start_setup = 1'250ns,
                     .stop_setup = 760ns,
                     .bus_free = 2'070ns});
  CHECK(rig.worst(BusParameter::low) == 1'710);
  CHECK(rig.worst(BusParameter::high) == 820);
  CHECK(rig.worst(BusParameter::data_hold) == 430);
  CHECK(rig.worst(BusParameter::start_hold) == 1'140);
  CHECK(rig.worst(BusParameter::start_setup) == 1'250);
  CHECK(rig.worst(BusParameter::stop_setup) == 760);
  CHECK(rig.worst(BusParameter::bus_free) == 2'070);
}

TEST_CASE("With no hold time and a slow fall, the host moves SDA before SCL is seen low") {
  const HostRig rig({.fall = 300ns, .data_hold = 0ns});
  int leading = 0;
  for (std::size_t i = 1; i < rig.trace.edges.size(); ++i) {
    const Edge& before = rig.trace.edges[i - 1];
    const Edge& edge = rig.trace.edges[i];
    if (before.kind != Edge::Kind::data || edge.kind != Edge::Kind::clock_fall) continue;
    CHECK(edge.time - before.time == 300ns);
    ++leading;
  }
  CHECK(leading > 10);
  CHECK(rig.reply.read == HostRig({}).reply.read);
}

}  // namespace gammatwin::test
