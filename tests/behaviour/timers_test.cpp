// A timer may end 2 µs early and never late, so each is probed 2.1 µs before its end and at it.

#include <fmt/format.h>

#include <algorithm>

#include "tests/behaviour/script.hpp"
#include "tests/behaviour/sheets.hpp"
#include "tests/support/catch.hpp"

namespace gammatwin::test {
namespace {

using namespace std::chrono_literals;

constexpr Duration too_early = 2'100ns;

// At 400 kHz.
constexpr Duration last_ack_to_end_of_transfer = 5us;
constexpr Duration start_to_address_decision = 21us;
constexpr Duration one_byte = 22'500ns;

struct Burn {
  std::string chip;
  std::string command;
  std::vector<std::string> words;  ///< in the order of their stores
  Duration word_time;
  Duration busy_time;
  std::string probe;  ///< a transfer that is refused while the burn runs
  Duration probe_time = start_to_address_decision;
};

void check_burn(const Burn& burn, int slowness) {
  const auto begin = [&] {
    Script script(burn.chip);
    script.add("{}\n{}", slowness == 2 ? "fault slow-burn" : "", burn.command);
    return script;
  };
  const Duration busy_time = burn.busy_time * slowness;

  Script stores = begin();
  Duration now = last_ack_to_end_of_transfer;
  Duration due{};
  for (const std::string& word : burn.words) {
    due = std::min(due + burn.word_time * slowness, busy_time);
    if (due > now) {
      stores.add("wait {}ns\nexpect burns {} 0", (due - too_early - now).count(), word);
      stores.add("wait {}ns", too_early.count());
    }
    stores.add("expect burns {} 1", word);
    now = due;
  }
  stores.check({Sweep::clocks});

  for (const Duration early : {too_early, 0ns}) {
    Script script = begin();
    script.add("wait {}ns",
               (busy_time - early - last_ack_to_end_of_transfer - burn.probe_time).count());
    const char* refusal = burn.probe_time == start_to_address_decision ? "nack" : "nack 1";
    script.add("{} => {}", burn.probe, early == 0ns ? "ack" : refusal);
    script.check({Sweep::clocks});
  }
}

void check_burns(const std::vector<Burn>& burns) {
  for (const Burn& burn : burns) {
    for (const int slowness : {1, 2}) check_burn(burn, slowness);
  }
}

std::vector<std::string> names(const Sheet& sheet, std::size_t first, std::size_t count) {
  std::vector<std::string> found;
  for (const Register& word : sheet.registers()) found.push_back(word.name);
  found.erase(found.begin(), found.begin() + static_cast<std::ptrdiff_t>(first));
  found.resize(count);
  return found;
}

std::string burn_everything(const Sheet& sheet) {
  return sheet.burn_all(std::vector(sheet.registers().size(), 0x155));
}

}  // namespace

TEST_CASE("The power-up load takes its time", "[PWR-2]") {
  const std::vector<std::tuple<std::string, int, Duration>> loads{
      {"max9660 corner=typ", 0x4f, 10us},  {"max9660 corner=max", 0x4f, 10us},
      {"max9665 corner=typ", 0x4f, 300us}, {"max9665 corner=max", 0x4f, 400us},
      {"max9667 corner=typ", 0x4f, 300us}, {"max9667 corner=max", 0x4f, 400us},
      {"max9672 corner=max", 0x74, 250us}, {"max9674 corner=typ", 0x74, 250us},
      {"max9674 corner=max", 0x74, 250us}};
  for (const auto& [chip, address, time] : loads) {
    Script script(chip);
    const auto power_up = [&](Duration wait) {
      script.add("power off\nwait 20us\npower on\nwait {}ns", wait.count());
    };
    power_up(time - too_early);
    script.add("expect out vcom off\nwait {}ns", too_early.count());
    script.add("expect out vcom {}", address == 0x74 ? 0x193 : time == 10us ? 0x40 : 0x200);
    if (time > start_to_address_decision) {
      power_up(time - too_early - start_to_address_decision);
      script.add("w0@{} => nack", address);
      power_up(time - start_to_address_decision);
      script.add("w0@{} => ack", address);
    }
    script.check({Sweep::phases});
  }
}

TEST_CASE("A MAX9660 burn takes 500 ms", "[M60-2][slow-burn]") {
  for (const char* chip : {"max9660 corner=typ", "max9660 corner=max"}) {
    const std::string burn = "w1@0x4f 0x54";
    check_burns({{chip, burn, {"vcom"}, 500ms, 500ms, burn, start_to_address_decision + one_byte}});
  }
}

TEST_CASE("A MOV takes 30 or 32 ms a word, and 400 or 450 ms for all",
          "[M65-6][PWR-5][slow-burn]") {
  const auto mov = [](int operand) { return fmt::format("w3@0x4f 0 1 {} => ack", operand); };
  for (const auto& [corner, word, all] :
       {std::tuple{" corner=typ", 30ms, 400ms}, std::tuple{" corner=max", 32ms, 450ms}}) {
    for (const Sheet& sheet : sheets) {
      if (!sheet.single_wire) continue;
      const std::string chip = sheet.chip + corner;
      const int gammas = sheet.channels;
      check_burns({{chip, mov(0x01), {"vcommin", "vcommax"}, word, 2 * word, "w0@0x4f"},
                   {chip, mov(0x23), {"vcom"}, word, word, "w0@0x4f"},
                   {chip, mov(0x45), names(sheet, 3, gammas), word, gammas * word, "w0@0x4f"},
                   {chip, mov(0x67), names(sheet, 0, 3 + gammas), word, all, "w0@0x4f"}});
    }
  }
}

TEST_CASE("W = 01 takes 31 ms a word, and 500 ms at most", "[M72-6][PWR-5][slow-burn]") {
  const Sheet& max9672 = sheets[3];
  const Sheet& max9673 = sheets[4];
  const Sheet& max9674 = sheets[5];
  const auto burst = [](int words) {
    std::string line = fmt::format("w{}@0x74 0x00", 1 + 2 * words);
    for (int i = 1; i < words; ++i) line += " 0x01 0x55";
    return line + " 0x41 0x55 => ack";
  };
  for (const std::string corner : {" corner=typ", " corner=max"}) {
    const std::string probe = "w0@0x74";
    check_burns(
        {{"max9674" + corner, burst(1), {"gma1"}, 31ms, 31ms, probe},
         {"max9674" + corner, burst(2), {"gma1", "gma2"}, 31ms, 62ms, probe},
         {"max9674" + corner, burst(16), names(max9674, 0, 16), 31ms, 496ms, probe},
         {"max9674" + corner, burst(19), names(max9674, 0, 17), 31ms, 500ms, probe},
         {"max9672" + corner, burn_everything(max9672), names(max9672, 0, 15), 31ms, 465ms, probe},
         {"max9673" + corner, burn_everything(max9673), names(max9673, 0, 17), 31ms, 500ms, probe},
         {"max9674" + corner, burn_everything(max9674), names(max9674, 0, 19), 31ms, 500ms,
          probe}});
  }
}

TEST_CASE("Words that are due together are all stored or all lost", "[PWR-5]") {
  const Sheet& max9674 = sheets[5];
  for (Duration early = 0ns; early < 3us; early += 80ns) {
    Script script(max9674.chip);
    script.add("{}\nwait {}ns", burn_everything(max9674),
               (500ms - last_ack_to_end_of_transfer - early).count());
    script.add("power off\nwait 1ms\nexpect burns gma1 1");
    script.check({Sweep::lock_step});
  }
}

}  // namespace gammatwin::test
