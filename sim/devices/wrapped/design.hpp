#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "sim/devices/bench_options.hpp"
#include "sim/devices/judged/terms.hpp"
#include "sim/devices/wrapped/abi.hpp"

namespace gammatwin {

/// A user's RTL, as `gammatwin wrap` has compiled it. It stays loaded until the program ends.
class Design {
 public:
  /// Throws `InputError` for any other file.
  explicit Design(const std::filesystem::path& file);

  const abi::Design& code() const { return *code_; }
  const std::string& file() const { return file_; }
  bool has(abi::Port port) const { return (code_->ports >> port & 1U) != 0; }

  /// Throws `InputError` if its outputs do not fit the part.
  Connections connections(Part part) const;

  /// Why it is of no use, if it acknowledges no address after power-up or stops on the way.
  std::optional<std::string> trouble() const;

  /// The tail of a message if it answers elsewhere than at the chip's address, or nothing.
  std::string other_address(const ChipConfig& chip) const;

  /// Puts it in the RTL's place for every chip of the first one's part. The model plays the others.
  void fit(BenchOptions& options, const Aspects& aspects = {}) const;

 private:
  std::string file_;
  const abi::Design* code_ = nullptr;
};

}  // namespace gammatwin
