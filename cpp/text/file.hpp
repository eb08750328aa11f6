#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "cpp/text/encoding.hpp"

namespace gammatwin {

/// Fills some of the buffer and says how much; 0 only at the end.
using ByteSource = std::function<std::size_t(std::span<char> buffer)>;

/// `-` is standard input. This and the source throw `InputError`, with the path and the cause.
ByteSource open_file(const std::filesystem::path& path);

/// `bytes` must outlive the source.
ByteSource open_bytes(std::string_view bytes);

/// The file's bytes as they are. Throws `InputError` if there are more than `most`.
std::string read_file(const std::filesystem::path& path, std::size_t most);

}  // namespace gammatwin
