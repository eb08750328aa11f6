#pragma once

#include <map>
#include <random>
#include <string>
#include <vector>

#include "cpp/bus/host_timing.hpp"
#include "cpp/bus/transfer.hpp"
#include "cpp/report/history.hpp"

/// Made-up traffic, as a waveform and in each format that a capture can have.
namespace gammatwin::test {

/// Both lines of a bus, drawn from text: `S e8+ 12+ S e9+ 01+ f0- P` is a write and a read, where
/// `+` is ACK. `0` and `1` are single bits, and `_` rests for 100 µs.
struct Drawing {
  explicit Drawing(std::string_view traffic, const HostTiming& timing = {});

  /// A START, a STOP, or a byte from its first rise of SCL.
  struct Frame {
    Time time;
    char kind;  ///< 'S', 'P', 'A' for an address byte or 'D'
    std::uint8_t value = 0;
    bool ack = false;
  };

  std::vector<PinsChange> changes{{}};
  std::vector<Frame> frames;
  Duration bit;
  Time end{};
};

/// The text that would draw this transfer.
std::string traffic_of(const Transfer& transfer);

/// Some transfers in which every acknowledged message has data, as Logic 1's table needs.
std::string random_traffic(std::mt19937& random);

std::string as_vcd(const Drawing& drawing);
std::string as_level_table(const Drawing& drawing, std::string_view header = "Time [s],SCL,SDA");
std::string as_frame_table(const Drawing& drawing);
std::string as_packet_table(const Drawing& drawing);

using ZipMembers = std::map<std::string, std::string>;

struct SessionLayout {
  std::int64_t hertz = 10'000'000;
  std::size_t sample_bytes = 1;
  std::size_t scl = 0;
  std::size_t sda = 1;
  std::size_t chunk_bytes = 0;  ///< 0 for version 1, which has one member of samples
};

/// The other channels carry noise.
ZipMembers as_session(const Drawing& drawing, const SessionLayout& layout = {});
std::string zipped(const ZipMembers& members);

}  // namespace gammatwin::test
