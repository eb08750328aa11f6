#include <cstdio>

#include <gammatwin/model.hpp>

int main() {
  using namespace gammatwin;
  Model chip({.part = Part::max9660});
  const Time now{0};
  chip.start(now);
  for (const std::uint8_t byte : {0x9e, 0xab}) {
    chip.byte(now, byte);
    chip.ack_clock(now, chip.acknowledges());
  }
  chip.stop(now);
  std::printf("model %#x\n", chip.state().dacs[0].value);
}
