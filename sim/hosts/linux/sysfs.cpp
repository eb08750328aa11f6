#include "sim/hosts/linux/sysfs.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <fstream>

namespace gammatwin {

namespace fs = std::filesystem;

SysfsFolder::~SysfsFolder() {
  std::error_code ignored;
  if (!root_.empty()) fs::remove_all(root_, ignored);
}

const fs::path& SysfsFolder::root() {
  if (!root_.empty()) return root_;
  std::string name = fs::canonical(fs::temp_directory_path()) / (server_ + "-XXXXXX");
  if (mkdtemp(name.data()) == nullptr) {
    throw fs::filesystem_error("mkdtemp", name, {errno, std::generic_category()});
  }
  root_ = name;
  fill();
  return root_;
}

// An adapter that has no parent device lies straight in /sys/devices.
void SysfsFolder::fill() const {
  const auto add_file = [](const fs::path& path, const std::string& text) {
    fs::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
    fs::permissions(path, fs::perms::owner_read | fs::perms::group_read | fs::perms::others_read);
  };
  const auto add_link = [](const fs::path& path, const fs::path& target) {
    fs::create_directories(path.parent_path());
    const fs::path parent = target.parent_path().lexically_relative(path.parent_path());
    fs::create_symlink(parent / target.filename(), path);
  };
  const std::string name = fmt::format("i2c-{}", bus_);
  const std::string numbers = fmt::format("89:{}", bus_);
  const fs::path sys = root_ / "sys";
  const fs::path adapter = sys / "devices" / name;
  const fs::path node = adapter / "i2c-dev" / name;

  add_file(adapter / "name", adapter_);
  add_link(adapter / "subsystem", sys / "bus/i2c");
  add_file(node / "name", adapter_);
  add_file(node / "dev", numbers);
  add_file(node / "uevent", fmt::format("MAJOR=89\nMINOR={}\nDEVNAME={}", bus_, name));
  add_link(node / "device", adapter);
  add_link(node / "subsystem", sys / "class/i2c-dev");
  add_link(sys / "bus/i2c/devices" / name, adapter);
  fs::create_directories(sys / "bus/i2c/drivers");
  add_link(sys / "class/i2c-adapter" / name, adapter);
  add_link(sys / "class/i2c-dev" / name, node);
  add_link(sys / "dev/char" / numbers, node);
}

}  // namespace gammatwin
