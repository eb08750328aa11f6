#pragma once

#include <string>
#include <vector>

/// The register maps, taken from the datasheets and not from the model.
namespace gammatwin::test {

struct Register {
  std::string name;
  int address;

  bool has_output() const { return name != "vcommin" && name != "vcommax"; }
};

/// A 10-bit part, and the scenario lines that reach its registers.
struct Sheet {
  std::string chip;
  bool single_wire;  ///< a MAX9665, MAX9666 or MAX9667
  int channels;

  /// In address order.
  std::vector<Register> registers() const;
  Register find(const std::string& name) const;

  /// Sets the register and its output.
  std::string write(const Register& word, int code) const;
  std::string read(const Register& word, int code) const;

  /// Ends with the transfer that starts a burn of every register. `codes` go by `registers`.
  std::string burn_all(const std::vector<int>& codes) const;
  std::string load_all() const;

  /// The 7-bit address, as a transfer spells it.
  std::string at() const { return single_wire ? "@0x4f" : "@0x74"; }
};

inline const std::vector<Sheet> sheets{{"max9665", true, 6},   {"max9666", true, 8},
                                       {"max9667", true, 10},  {"max9672", false, 12},
                                       {"max9673", false, 14}, {"max9674", false, 16}};

inline const std::vector<Sheet> largest_sheets{sheets[2], sheets[5]};

}  // namespace gammatwin::test
