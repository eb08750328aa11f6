// BUS-1 to BUS-11.

#include "sim/suites/conform/check.hpp"

namespace gammatwin::conform {
namespace {

using enum Ground;

class BusChecks {
 public:
  explicit BusChecks(Checks& checks) : checks_(checks) {}

  void add_all() {
    addresses_and_rates();
    spikes();
    data_timing();
    conditions();
    output_delay();
    refusals();
    messages_and_reads();
    grey_zone();
  }

 private:
  Bytes write_of(int n) const {
    return chip_.dialect.write(chip_.map.part->words[chip_.map.vcom], chip_.vcom_code(n));
  }

  /// The top `count` bits of a byte, for a `bits` line.
  static std::string bits_of(unsigned byte, int count = 8) {
    return fmt::format("{:08b}", byte).substr(0, count);
  }

  static Check& write_and_read(Check& check) {
    return check.write_vcom(0).read_vcom().write_vcom(1).read_vcom();
  }

  /// Leaves the chip about to send VCOM.
  Check& begin_read(Check& check) const {
    if (chip_.family.has_pointer()) check.relies_on(messages).begin({write_of(0).front()});
    return check.play("start\nbyte {:#04x}", chip_.address * 2 + 1);
  }

  void addresses_and_rates() {
    checks_.describe({"BUS-1", "one address, 0 to 400 kHz, no time-out"});
    checks_.add().proves(answers).ignores_codes().play("w0@");
    const auto try_other_addresses = [](Check& check) {
      check.proves(other_addresses).ignores_codes().play("w0@");
      for (unsigned byte = 0; byte < 0x100; ++byte) {
        if (byte / 2 != bus_address(check.chip())) check.play("start\nbyte {:#04x}\nstop", byte);
      }
    };
    try_other_addresses(checks_.add());
    if (chip_.family.has_a0) try_other_addresses(checks_.add().with_other_a0());
    checks_.add()
        .proves(open_drain)
        .judges(&Aspects::open_drain)
        .ignores_codes()
        .write_vcom(0)
        .read_vcom();
    // Each time at its limit, with either phase of SCL as short as it may be.
    for (const char* const phases :
         {"low 1.3us\ntiming high 1.2us", "low 1.9us\ntiming high 0.6us"}) {
      Check& check = checks_.add().relies_on(sda_window).play("speed 400kHz\ntiming {}", phases);
      check.play("timing start-hold 0.6us\ntiming start-setup 0.6us\ntiming stop-setup 0.6us");
      write_and_read(check.play("timing bus-free 1.3us").when("at 400 kHz"));
    }
    // SMBus would give up after 35 ms.
    for (const char* const pause : {"50ms", "1.1s"}) {
      Check& check = checks_.add().play("start\nbits {}\nwait {}\nbits 1", address_bits_, pause);
      for (const std::uint8_t byte : write_of(0)) check.play("byte {:#04x}", byte);
      check.play("stop").relies_on(writes).read_vcom().when(
          fmt::format("after {} of SCL low", pause));
    }
    checks_.add()
        .when("after 50ms of SCL high")
        .play("start\ntiming high 50ms\nbits {}\ntiming high 4us", address_bits_.substr(0, 1))
        .play("bits {}1\nstop", address_bits_.substr(1));
  }

  void spikes() {
    checks_.describe({"BUS-2", "spikes of 50 ns are filtered out"});
    // In each bit of the transfer that follows, at ever new phases of the device's clock.
    const auto add_spikes = [](Check& check, std::size_t bytes) {
      for (std::size_t bit = 0; bit < 9 * bytes; ++bit) {
        const std::size_t falls_at = 4'000 + 10'000 * bit + 7 * bit;
        check.play("after {}ns spike scl 50ns", falls_at + 3'000);
        check.play("after {}ns spike scl 50ns", falls_at + 7'000);
        check.play("after {}ns spike sda 50ns", falls_at + 8'500);
      }
    };
    Check& check = checks_.add().when("after a spike").play("wait 10us");
    add_spikes(check, 1 + write_of(0).size());
    check.write_vcom(0).read_vcom();
    if (chip_.family.has_pointer()) check.relies_on(pointer).send({write_of(0).front()});
    add_spikes(check, 1 + chip_.family.bytes_per_word);
    check.play("r{}@", chip_.family.bytes_per_word);
  }

  void data_timing() {
    checks_.describe({"BUS-3", "data needs no hold, and 100 ns of set-up"});
    // The odd period walks through the phases of the device's clock.
    for (const char* const fall : {"0ns", "150ns", "300ns"}) {
      Check& check = checks_.add().when(fmt::format("with SDA {} ahead of SCL's fall", fall));
      write_and_read(check.play("timing low 6007ns\ntiming data-hold 0ns\ntiming fall {}", fall));
    }
    write_and_read(checks_.add()
                       .when("with 100ns of set-up")
                       .play("timing low 6007ns\ntiming data-setup 100ns"));

    checks_.describe({"BUS-4", "SDA moves 300 to 900 ns after SCL falls"});
    Check& check = checks_.add().proves(sda_window).judges(&Aspects::sda_window).ignores_codes();
    write_and_read(check.play("timing low 6007ns"));
  }

  void conditions() {
    checks_.describe({"BUS-5", "START and STOP work at any bit"});
    Check& stops =
        checks_.add().when("after a STOP within a byte").relies_on(half_words).write_vcom(0);
    Check& starts =
        checks_.add().when("after a START within a byte").relies_on(half_words).write_vcom(0);
    for (int cut = 0; cut < 8; ++cut) {
      Bytes unfinished = write_of(1);
      const std::string bits = cut == 0 ? "" : "bits " + bits_of(unfinished.back(), cut);
      unfinished.pop_back();
      // A chip that has missed the STOP answers one of the clocks that follow.
      stops.begin(unfinished).play("{}\nstop\nbits 1111111111", bits).read_vcom();
      starts.begin(unfinished).play(bits).read_vcom();
      if (cut == 0) continue;
      stops.play("start\nbits {}\nstop\nbits {}1", address_bits_.substr(0, cut),
                 address_bits_.substr(cut));
      starts.play("start\nbits {}\nw0@", address_bits_.substr(0, cut));
    }
    cut_reads(stops, starts);
    checks_.add()
        .when("after a STOP in a START's pulse")
        .play("pins 1 0\nwait 5us\npins 1 1\nwait 5us\nbits {}1\nstop", address_bits_);
  }

  /// In each bit of VCOM's low byte that leaves SDA to the host.
  void cut_reads(Check& stops, Check& starts) const {
    const unsigned byte = (chip_.vcom_code(0).value << chip_.family.code_shift) & 0xFFU;
    const auto read_bits = [&](Check& check, std::size_t count) -> Check& {
      begin_read(check).play(chip_.family.bytes_per_word > 1 ? "read ack" : "");
      return count == 0 ? check : check.play("bits {}", std::string(count, '1'));
    };
    for (std::size_t cut = 0; cut < 8; ++cut) {
      if (bits_of(byte)[cut] == '0') continue;
      read_bits(stops, cut).play("stop\nbits 1111111111").read_vcom();
      read_bits(starts, cut).read_vcom();
    }
  }

  void output_delay() {
    checks_.describe({"BUS-6", "outputs follow a byte within 1 µs"});
    const auto add = [&]() -> Check& {
      Check& check = checks_.add().needs(chip_.connections.codes != 0, "output codes");
      // A chip that acts at the eighth fall has least time to spare on the fastest bus.
      check.relies_on(sda_window).judges(&Aspects::output_delay);
      return check.play("speed 400kHz\ntiming low 1307ns\ntiming high 1200ns");
    };
    Check& check = add();
    for (int n = 0; n < 2; ++n) {
      for_each_word(chip_.connections.codes,
                    [&](std::size_t word) { check.write(word, chip_.code(word, n)); });
    }
    if (!chip_.dialect.load_vcom.empty())
      add().judges(&Aspects::factory_codes).write_vcom(0).load_vcom();
  }

  void refusals() {
    checks_.describe({"BUS-7", "after a NACK, SDA is left alone"});
    begin_read(checks_.add().proves(stops_sending).ignores_codes().write_vcom(0))
        .play("read nack\nbits 111111111111111111\nstop");
    checks_.add()
        .relies_on(other_addresses)
        .play("start\nbyte {:#04x}\nbyte {:#04x}\nstop", (chip_.address ^ 0x2A) * 2,
              chip_.address * 2);
    begin_read(checks_.add().write_vcom(0)).play("bits 111\nrecover").read_vcom();
    if (const auto go_on = chip_.dialect.go_on_after_refusal)
      go_on(checks_.add().when("after a refused byte"));
  }

  void messages_and_reads() {
    checks_.describe({"BUS-8", "a read byte counts, acknowledged or not",
                      "the chip has no pointer that would show it"});
    if (chip_.family.has_pointer()) {
      const std::size_t first = first_of(chip_.map.gamma);
      checks_.add()
          .relies_on(pointer)
          .relies_on(half_words)
          .write_all(0)
          .read(first)
          .play("r2@\nr1@\nr3@");
    }

    checks_.describe({"BUS-9", "a repeated START begins a message"});
    checks_.add()
        .proves(messages)
        .ignores_codes()
        .begin(write_of(0))
        .begin(write_of(1))
        .play("stop");
    checks_.add().relies_on(writes).begin(write_of(0)).begin(write_of(1)).read_vcom();

    checks_.describe({"BUS-10", "undefined bits", "they may read as anything"});
  }

  void grey_zone() {
    checks_.describe({"BUS-11", "a STOP and a START end any confusion"});
    Check& check = checks_.add().relies_on(other_addresses);
    int n = 0;
    for (const char* const noise :
         {"after 3us spike scl 120ns", "after 8us spike scl 120ns", "after 8us spike sda 120ns",
          "after 6.1us spike scl 50ns", "timing skew 1050ns"}) {
      check.play("start\n{}\nbits 010\ntiming skew 0ns\nrecover\nw0@ => ack", noise);
      check.write_vcom(n++).read_vcom();
    }
  }

  Checks& checks_;
  const Subject& chip_ = checks_.subject();
  std::string address_bits_ = bits_of(chip_.address * 2U);
};

}  // namespace

void add_bus_checks(Checks& checks) { BusChecks(checks).add_all(); }

}  // namespace gammatwin::conform
