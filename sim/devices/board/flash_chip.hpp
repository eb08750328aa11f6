#pragma once

#include <cstdint>
#include <string>

#include <gammatwin/units.hpp>

namespace gammatwin::board {

/// The W25Q128JV's typical tPP and tSE. The longest are 3 ms and 400 ms.
struct FlashTimes {
  Duration program = std::chrono::microseconds{400};
  Duration erase = std::chrono::milliseconds{45};
};

/// The iCEBreaker's W25Q128JV at its pins. It holds only the part that the logs are in.
class FlashChip {
 public:
  static constexpr std::uint32_t first_address = 0x100000;
  static constexpr std::size_t size = 0x10000;

  enum class Work : std::uint8_t { none, program, erase };

  explicit FlashChip(FlashTimes times = {}) : times_(times) {}

  /// Takes the pins as they are at `now`, and gives MISO, which is pulled up.
  bool drive(Time now, bool cs_n, bool sck, bool mosi) {
    if (work_ != Work::none && now >= work_ends_) finish_work();
    if (cs_n != cs_n_ || sck != sck_) follow(now, cs_n, sck, mosi);
    return miso_;
  }

  /// Leaves a program or erase with some of its bits changed, more of them the further it had got.
  /// The chip comes back powered down, as the FPGA leaves it after loading itself.
  void cut_power(Time now, std::uint32_t seed);

  Work work() const { return work_; }
  /// How many programs and erases have ended.
  std::uint64_t changes() const { return changes_; }
  /// The first command that the real part would have ignored, or that reached outside the logs.
  const std::string& misuse() const { return misuse_; }

  std::string contents = std::string(size, '\xff');
  bool ignores_programs = false;  ///< a defect: it still erases

 private:
  void follow(Time now, bool cs_n, bool sck, bool mosi);
  bool accepts(Time now, std::uint8_t opcode);
  std::uint8_t answer();
  void execute(Time now);
  void begin_work(Time now, Work work);
  void finish_work();
  std::size_t offset();
  void complain(const std::string& what);

  FlashTimes times_;
  bool cs_n_ = true, sck_ = false, miso_ = true;
  Time selected_at_{0};
  std::size_t bits_ = 0;
  std::uint8_t taken_ = 0, offered_ = 0xff;
  std::string command_;
  bool ignoring_ = false;

  Time awake_at_ = never;
  bool write_enabled_ = false;
  Work work_ = Work::none;
  Time work_began_{0}, work_ends_{0};
  std::size_t work_offset_ = 0;
  std::string work_result_;
  std::uint64_t changes_ = 0;
  std::string misuse_;
};

}  // namespace gammatwin::board
