#include <algorithm>

#include "tests/behaviour/script.hpp"
#include "tests/behaviour/sheets.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

/// Burns every word once, starting with each of `counts` in each word in turn.
void check_counts(const std::vector<int>& counts, bool wears_out) {
  for (const Sheet& sheet : largest_sheets) {
    const std::vector<Register> words = sheet.registers();
    for (std::size_t turn = 0; turn < counts.size(); ++turn) {
      Script script(sheet.chip);
      script.add("{}\n{}\nwait 500ms", wears_out ? "fault wears-out" : "",
                 sheet.burn_all(std::vector(words.size(), 0x155)));
      Mtp mtp{};
      for (std::size_t i = 0; i < words.size(); ++i) {
        const int count = counts[(i + turn) % counts.size()];
        mtp[i] = {Code{0x2aa}, static_cast<std::uint16_t>(count)};
        script.add("expect burns {0} {1}\nexpect mtp {0} {2}", words[i].name,
                   std::min(count + 1, 65'535), wears_out && count >= 300 ? 0x2aa : 0x155);
      }
      script.check({.mtp = mtp});
    }
  }
}

}  // namespace

TEST_CASE("A burn count carries through every bit and stops at 65,535", "[PWR-6]") {
  std::vector<int> counts{65'535};
  for (int bit = 1; bit <= 0x8000; bit *= 2) counts.insert(counts.end(), {bit - 1, 65'535 - bit});
  check_counts(counts, false);
}

TEST_CASE("A word wears out at its 301st burn and stays so", "[PWR-6][worn-out]") {
  check_counts({0,   44,  255, 256,   287,   295,   296,   299,    300,    301,   304,
                320, 384, 512, 1'024, 2'048, 4'096, 8'192, 16'384, 32'768, 65'535},
               true);
}

TEST_CASE("A MAX9660 goes on from any number of used slots", "[M60-2][M60-3]") {
  for (std::uint16_t used = 0; used <= 30; ++used) {
    Script script("max9660");
    script.add("r1@0x4f => 0x22\nw1@0x4f 0x54 => {}\nwait 500ms", used < 30 ? "ack" : "nack 1");
    script.add("expect burns vcom {}", std::min(used + 1, 30));
    script.add("expect mtp vcom {}", used < 30 ? 0x2a : 0x11);
    script.check({.mtp = Mtp{MtpWord{Code{0x11}, used}}});
  }
}

/// A chip, its address, and a byte that it acknowledges any number of times.
const std::tuple<const char*, int, int> bytes_without_effect[]{
    {"max9660", 0x4f, 0xff}, {"max9667", 0x4f, 0xff}, {"max9674", 0x74, 0x1f}};

TEST_CASE("A byte to refuse is counted out exactly", "[refuse-byte]") {
  for (const auto& [chip, address, pointer] : bytes_without_effect) {
    Script script(chip);
    for (int bit = 1; bit <= 0x8000; bit *= 2) {
      if (bit <= 0x200) {
        script.add("fault refuse-byte {}\nw{}@{} {}= => nack {}", bit + 1, bit + 1, address,
                   pointer, bit);
      }
      // If this bit of the count were lost, one of these three bytes would be refused.
      for (const int count : {bit, bit + 1}) {
        if (count > 3)
          script.add("fault refuse-byte {}\nw2@{} {}= => ack", count, address, pointer);
      }
    }
    script.add("fault refuse-byte 2\nwait 1h\nw1@{} {} => nack 1", address, pointer);
    script.check();
  }
}

TEST_CASE("The 65,535th byte can be refused", "[refuse-byte]") {
  Script script("max9660");
  script.add("fault refuse-byte 65535\nrepeat 7\nw8191@0x4f 0xff= => ack\nend");
  script.add("w8191@0x4f 0xff= => nack 8190\nw1@0x4f 0xff => ack");
  script.check({Sweep::lock_step});
}

TEST_CASE("A byte far ahead is refused once, or never if the fault is cleared", "[refuse-byte]") {
  for (const auto& [chip, address, pointer] : bytes_without_effect) {
    Script script(chip);
    const auto acknowledge = [&, to = address, filler = pointer](int bytes) {
      for (; bytes > 0; bytes -= 0x2000) {
        script.add("w{}@{} {}= => ack", std::min(bytes, 0x2000) - 1, to, filler);
      }
    };
    for (int count = 0x400; count <= 0x8000; count *= 2) {
      script.add("fault refuse-byte {}", count);
      acknowledge(count - 1);
      script.add("w0@{} => nack", address);
    }
    // Enough for the count to come round again.
    acknowledge(0x10000);
    script.add("fault refuse-byte 2\nfault clear");
    acknowledge(0x10000);
    script.check({Sweep::lock_step});
  }
}

}  // namespace gammatwin::test
