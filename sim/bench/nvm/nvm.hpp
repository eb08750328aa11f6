#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gammatwin/state.hpp>

/// The `--nvm` file format (docs/nvm.md). Whatever cannot be used is an `InputError`.
namespace gammatwin {

inline constexpr std::string_view nvm_format = "gammatwin-nvm";
inline constexpr unsigned nvm_version = 1;

struct StoredChip {
  ChipConfig config;  ///< only the part and A0 are stored
  Mtp mtp{};
  bool operator==(const StoredChip&) const = default;
};

/// The contents of one file.
struct Nvm {
  std::string name;  ///< the file, as errors should cite it
  std::vector<StoredChip> chips;

  /// Where `chip` is in `chips`. Throws if the file is another chip's.
  std::size_t index_of(const ChipConfig& chip) const;
};

/// Parses the bytes of a file, in any encoding that an editor may have saved it in.
Nvm parse_nvm(std::string_view bytes, const std::string& name);

std::string format_nvm(std::span<const StoredChip> chips);

/// Reads a file that must exist, without locking or changing it. It may be in use.
Nvm read_nvm(const std::filesystem::path& path);

/// The same, giving the MTP of each of `chips` as `BenchOptions::mtp` takes it.
std::vector<std::optional<Mtp>> read_mtp(const std::filesystem::path& path,
                                         std::span<const ChipConfig> chips);

}  // namespace gammatwin
