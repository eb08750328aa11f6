#include <cstdio>

#include <gammatwin/twin.hpp>

int main() {
  using namespace gammatwin;
  const ChipConfig chip{.part = Part::max9674};
  Twin twin({.chips = {chip}});
  twin.write(bus_address(chip), {0x12, 0x81, 0xf0});
  std::printf("twin %#x\n", twin.peek("vcom").reg.value);
  return twin.finish() ? 0 : 1;
}
