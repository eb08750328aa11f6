#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "cpp/bus/observer.hpp"

namespace gammatwin {

/// Streams a run to a value change dump (docs/reports.md). The path `-` is standard output.
class VcdWriter final : public Observer {
 public:
  /// Throws `InputError` if the file cannot be created.
  VcdWriter(const std::filesystem::path& path, std::span<const ChipConfig> chips);
  ~VcdWriter() override;

  bool needs_every_edge() const override { return true; }
  void on_pins(Time time, Pins pins) override;
  void on_environment(Time time, const Environment& environment) override;
  void on_state(Time time, std::size_t chip, const ChipState& state) override;

  /// Ends the file. A write that failed on the way is thrown here, as an `InputError`, so that it
  /// does not cut the run short.
  void finish(Time time);

 private:
  struct Dump;
  std::unique_ptr<Dump> dump_;
};

}  // namespace gammatwin
