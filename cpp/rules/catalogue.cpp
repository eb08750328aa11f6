#include "cpp/rules/catalogue.hpp"

#include <array>

namespace gammatwin {
namespace {

constexpr std::array rule_table{
    RuleInfo{Rule::lost_write, "lost-write", Severity::error,
             "a write was refused while the chip was busy, and never repeated",
             "Raised when the run ends. Busy means burning, loading, unpowered, occupied with CTL "
             "or under an injected fault. A write counts as repeated once the same codes, burns "
             "and loads have arrived, in any messages. Polls and reads are no writes. In a "
             "recording or on bare pins, a write that stops at its address looks like a poll, so "
             "any later answer from the chip settles it.",
             "check every write's result, and after a burn poll the address until it is "
             "acknowledged or wait out the longest burn time"},
    RuleInfo{Rule::half_word, "half-word", Severity::error,
             "one byte of a 16-bit word was written without the other",
             "The chip acknowledges the byte and drops it. On the MAX9665-7 this includes a "
             "command whose operation and operand come in separate messages. Reading a single "
             "byte is fine.",
             "send the high byte and then the low byte in one message"},
    RuleInfo{Rule::forbidden_register, "forbidden-register", Severity::error,
             "data was written to address 0x1d or 0x1e",
             "The datasheet forbids this and does not say what follows. A burst that runs on "
             "past VCOMMAX gets there too.",
             "end every write at VCOMMAX (0x19) or before"},
    RuleInfo{Rule::bad_command, "bad-command", Severity::error,
             "a MOV named a source and a destination that do not go together",
             "MOV copies between a block of registers and its own MTP. The chip refuses any other "
             "operand.",
             "burn with operand 0x01 (window), 0x23 (VCOM), 0x45 (gamma) or 0x67 (all), and load "
             "with 0x10, 0x32, 0x54 or 0x76"},
    RuleInfo{Rule::accidental_burn, "accidental-burn", Severity::error,
             "a MAX9660 was addressed as if it had a register pointer, and burned",
             "Every byte written to a MAX9660 is data, and an even one uses a one-time slot. "
             "Raised when such a byte is followed by a repeated START and a read, as from i2cget "
             "with a register, or shares its message with a different code, as from i2cset with "
             "a register and a value. A burn in a transfer of its own is taken to be meant.",
             "send no register address: read one byte (i2cget -y 1 0x4f), and set the DAC by "
             "writing the one byte code * 2 + 1"},
    RuleInfo{Rule::burn_low_supply, "burn-low-supply", Severity::error,
             "a burn was asked for while AVDD was too low",
             "A burn needs 15 V, or 8 V on the MAX9660. With less the chip acknowledges the "
             "command all the same, so the host sees no error. It covers programming through "
             "CTL too.",
             "raise AVDD before the burn, and verify afterwards by loading from MTP"},
    RuleInfo{Rule::burn_interrupted, "burn-interrupted", Severity::error,
             "a supply failed during a burn",
             "DVDD fell into reset, or AVDD below what a burn needs, or CE fell before a "
             "programming cycle on CTL had stored VCOM. The power-loss fault raises it too. A "
             "program that merely exits during a burn does not.",
             "keep the supplies up until the burn has ended, and burn again if they failed"},
    RuleInfo{Rule::endurance, "endurance", Severity::error,
             "a word was burned more often than it is rated for",
             "Raised from a word's 301st burn on, and when a MAX9660 refuses a burn because its "
             "30 slots are used. Burns of earlier runs count if --nvm is given.",
             "adjust with volatile writes, and burn only the final value"},
    RuleInfo{Rule::power_sequence, "power-sequence", Severity::error,
             "AVDD was up while DVDD was not, or before the chip had loaded",
             "AVDD counts as up above 0.5 V. It must stay down until DVDD has been up for the "
             "longest load time, and go down before DVDD does; so must the MAX9672-4's REF. "
             "Supplies that fail in the same instant raise nothing.",
             "power up DVDD, wait for the load, then AVDD; power down in the reverse order"},
    RuleInfo{Rule::bus_timing, "bus-timing", Severity::error, "SCL or SDA broke a timing limit",
             "Covers the clock rate, the low and high times, the set-up and hold times of START, "
             "STOP and data, and the bus free time, each as a finding of its own. In a recording, "
             "a time within one sample of its limit is not judged.",
             "run the bus at 400 kHz or less, and lengthen the phase that is too short"},
    RuleInfo{Rule::read_not_nacked, "read-not-nacked", Severity::error,
             "a read ended without a NACK from the host",
             "After an ACK the chip starts on the next byte. If its first bit is 0 the chip holds "
             "SDA low, and the STOP never appears. A read of no bytes has the same flaw.",
             "answer the last byte of every read with NACK, then send STOP"},
    RuleInfo{Rule::start_stop_same_pulse, "start-stop-same-pulse", Severity::error,
             "a STOP came in the same SCL high pulse as a START",
             "The chips ignore such a STOP. Bus recovery routines often end with one.",
             "take SCL low and high again between a START and a STOP"},
    RuleInfo{Rule::ctl_timing, "ctl-timing", Severity::error,
             "a pulse or the programming waveform on CTL was out of its limits",
             "A pulse must last 200 µs, keep to one level, follow 10 µs at mid, and come while "
             "the chip listens. The programming waveform must keep to the voltage, the step size "
             "and the four times of the datasheet. Nothing is judged while CE is low.",
             "pulse for 200 µs or more; to program, ramp to 15.5 V in 7.5 ms, hold 1 ms, fall to "
             "0 V in 100 µs and stay there 250 µs"},
    RuleInfo{Rule::no_traffic, "no-traffic", Severity::error, "the chip was never addressed",
             "A run that never reaches the chip has tested nothing, so it is no pass. The finding "
             "names the addresses that were used, and points out an 8-bit address or the other "
             "setting of A0. Using CTL counts as traffic.",
             "check the bus number and the 7-bit address"},
    RuleInfo{Rule::unexpected_answer, "unexpected-answer", Severity::error,
             "a recorded chip gave an answer that the datasheet rules out",
             "Only in recordings: an ACK, a NACK or a byte differs from the model's, and no open "
             "point explains it. The checker goes on from what the chip said.",
             "check the part, the supplies and the signal quality; a power cycle or a CTL pulse "
             "during the recording cannot be seen"},
    RuleInfo{Rule::vcom_clamped, "vcom-clamped", Severity::warning,
             "a VCOM value lay outside the window, and the chip took the limit",
             "The write is acknowledged all the same. A step on CTL that the window stops counts "
             "too. The MAX9672-4 leave the factory with a window of 0x10d to 0x21a.",
             "set VCOMMIN and VCOMMAX first, or keep VCOM between them"},
    RuleInfo{Rule::never_latched, "never-latched", Severity::warning,
             "a value was written to the I²C bank and never reached its output",
             "Raised when the run ends or DVDD fails with an I²C register that differs from its "
             "DAC. Reading the value back does not show the mistake.",
             "set W1 W0 = 10 (0x8000) in the last word"},
    RuleInfo{Rule::redundant_burn, "redundant-burn", Severity::warning,
             "a burn stored only what MTP held already",
             "It changes nothing and uses up endurance. A burn that changes at least one of its "
             "words raises nothing.",
             "compare with the stored values first, and burn only if they differ"},
    RuleInfo{Rule::no_such_register, "no-such-register", Severity::warning,
             "an address with no register was written, or selected and read",
             "Often the driver is for a part with more channels. A MAX9672-4 burst may cross "
             "reserved addresses on its way to a register, as the datasheet allows.",
             "see the part's addresses with 'gammatwin chips NAME'"},
    RuleInfo{Rule::swapped_bytes, "swapped-bytes", Severity::warning,
             "a word seems to have been sent low byte first",
             "Raised when a word has unused bits set that would be clear with its bytes exchanged, "
             "or a command would be a MOV that way. Not every swapped word can be recognised.",
             "send the high byte first; SMBus word calls send the low byte first, so swap the "
             "value or use a block write"},
    RuleInfo{Rule::open_point, "open-point", Severity::warning,
             "the host depends on something that the datasheet leaves open",
             "The twin has had to choose, and a real chip may do otherwise. The finding names the "
             "point.",
             "avoid the case, or try it on a real chip"},
    RuleInfo{Rule::evidence, "evidence", Severity::warning,
             "a recorded chip differs from the twin at an open point",
             "Only in recordings. It says something about the chip, and nothing against the host.",
             "keep the recording: it may settle the point"},
};

constexpr bool has_every_rule_in_order() {
  for (std::size_t i = 0; i < rule_table.size(); ++i) {
    if (static_cast<std::size_t>(rule_table[i].rule) != i) return false;
  }
  return rule_table.size() == rule_count;
}
static_assert(has_every_rule_in_order());

}  // namespace

std::span<const RuleInfo> all_rules() { return rule_table; }

const RuleInfo& info(Rule rule) { return rule_table.at(static_cast<std::size_t>(rule)); }

std::vector<std::string> rule_names() {
  std::vector<std::string> names;
  names.reserve(rule_table.size());
  for (const RuleInfo& rule : rule_table) names.emplace_back(rule.name);
  return names;
}

}  // namespace gammatwin
