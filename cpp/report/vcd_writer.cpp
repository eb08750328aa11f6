#include "cpp/report/vcd_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include <gammatwin/internal/family.hpp>

#include "cpp/report/output_file.hpp"
#include "cpp/report/result.hpp"
#include "cpp/report/version.hpp"

namespace gammatwin {

// sigrok 0.5 loses its place at a vector but steps over a real, so every number is a real.
struct VcdWriter::Dump {
  struct Signal {
    std::string code;
    bool real;
    double value = std::numeric_limits<double>::lowest();
  };
  struct Output {
    std::size_t word;
    std::size_t code;
    std::size_t volts;
  };
  struct Chip {
    ChipConfig config;
    std::size_t busy;
    std::vector<Output> outputs{};
    ChipState state{.phase = Phase::ready};
  };

  explicit Dump(const std::filesystem::path& path) : file(path) {}

  std::size_t declare(std::string_view type, std::string_view name) {
    std::string code;
    for (std::size_t rest = signals.size() + 1; rest > 0; rest = (rest - 1) / 26) {
      code += static_cast<char>('A' + (rest - 1) % 26);
    }
    const bool real = type == "real";
    out << fmt::format("$var {} {} {} {} $end\n", type, real ? 64 : 1, code, name);
    signals.push_back({code, real});
    return signals.size() - 1;
  }

  void declare(const ChipConfig& config) {
    const PartInfo& part = info(config.part);
    const std::string label = fmt::format("{}_{:02x}", part.name, bus_address(config));
    out << "$scope module " << label << " $end\n";
    // sigrok ignores scopes, so the names of one-bit signals have to differ without them.
    Chip& chip = chips.emplace_back(Chip{config, declare("wire", label + "_busy")});
    for (std::size_t word = 0; word < part.words.size(); ++word) {
      const WordInfo& word_info = part.words[word];
      if (!has_pin(word_info)) continue;
      chip.outputs.push_back({word, declare("real", fmt::format("{}_code", word_info.name)),
                              declare("real", fmt::format("{}_volts", word_info.name))});
    }
    out << "$upscope $end\n";
  }

  /// A time that lags the last one, as a chip's may, is moved up to it.
  void stamp(Time time) {
    if (time <= stamped) return;
    stamped = time;
    out << '#' << fmt::format_int(time.count()).c_str() << '\n';
  }

  void set(Time time, std::size_t index, double value) {
    Signal& signal = signals[index];
    if (signal.value == value) return;
    signal.value = value;
    stamp(time);
    if (signal.real) {
      out << fmt::format("r{} {}\n", value, signal.code);
    } else {
      out << (value != 0 ? '1' : '0') << signal.code << '\n';
    }
  }

  void set(Time time, std::size_t index, Voltage level) {
    set(time, index, level.microvolts / 1e6);
  }

  void show(Time time, const Chip& chip) {
    set(time, chip.busy, chip.state.phase != Phase::ready);
    for (const Output& output : chip.outputs) {
      const std::optional<Code> code = chip.state.output(output.word);
      set(time, output.code, code ? code->value : -1);
      set(time, output.volts, code ? output_voltage(chip.config, environment, *code) : Voltage{});
    }
  }

  OutputFile file;
  std::ostream& out = file.stream();
  std::vector<Signal> signals;
  std::vector<Chip> chips;
  Environment environment;
  Time stamped = long_ago;

  enum Fixed : std::uint8_t { scl, sda, ce, dvdd, avdd, ref, ctl, temperature };
};

VcdWriter::VcdWriter(const std::filesystem::path& path, std::span<const ChipConfig> chips)
    : dump_(std::make_unique<Dump>(path)) {
  dump_->out << "$version gammatwin " << version() << " $end\n"
             << "$timescale 1 ns $end\n$scope module gammatwin $end\n";
  for (const char* name : {"scl", "sda", "ce"}) dump_->declare("wire", name);
  for (const char* name : {"dvdd", "avdd", "ref", "ctl", "temp"}) dump_->declare("real", name);
  for (const ChipConfig& chip : chips) dump_->declare(chip);
  dump_->out << "$upscope $end\n$enddefinitions $end\n";
  on_pins({}, {});
  on_environment({}, {});
}

VcdWriter::~VcdWriter() = default;

void VcdWriter::on_pins(Time time, Pins pins) {
  dump_->set(time, Dump::scl, pins.scl);
  dump_->set(time, Dump::sda, pins.sda);
}

void VcdWriter::on_environment(Time time, const Environment& environment) {
  dump_->environment = environment;
  dump_->set(time, Dump::ce, environment.ce);
  dump_->set(time, Dump::dvdd, environment.dvdd);
  dump_->set(time, Dump::avdd, environment.avdd);
  dump_->set(time, Dump::ref, environment.ref.value_or(environment.avdd));
  dump_->set(time, Dump::ctl, environment.ctl.value_or(Voltage{environment.dvdd.microvolts / 2}));
  dump_->set(time, Dump::temperature, environment.temperature.millidegrees / 1e3);
  for (const Dump::Chip& chip : dump_->chips) dump_->show(time, chip);
}

void VcdWriter::on_state(Time time, std::size_t chip, const ChipState& state) {
  dump_->chips[chip].state = state;
  dump_->show(time, dump_->chips[chip]);
}

void VcdWriter::finish(Time time) {
  // Readers show a level only once time has passed after it, and would miss the last STOP.
  dump_->stamp(std::max(time, dump_->stamped + std::chrono::microseconds{1}));
  dump_->file.commit();
}

}  // namespace gammatwin
