#pragma once

#include <dirent.h>
#include <fcntl.h>

#include <cstddef>
#include <cstdint>

namespace gammatwin::preload {

enum class Place : std::uint8_t {
  elsewhere,
  device,    ///< the twin's /dev/i2c-N or /dev/i2c/N
  hidden,    ///< nothing: another bus, say, so that no real one is reached
  bus_list,  ///< /proc/bus/i2c
  sysfs,     ///< the twin's part of /sys, which is a folder of the server's
};

enum class LastLink : std::uint8_t { follow, keep };

/// For the flags of `fstatat` and its like.
inline LastLink last_link_for(int flags) {
  return (flags & AT_SYMLINK_NOFOLLOW) != 0 ? LastLink::keep : LastLink::follow;
}

/// Where a path leads on a machine whose only I²C bus is the twin's. It leaves `errno` alone.
class Location {
 public:
  /// `folder` is as for `openat`.
  Location(int folder, const char* path, LastLink last = LastLink::follow);
  Location(const Location&) = delete;
  Location& operator=(const Location&) = delete;

  Place place() const { return place_; }
  /// What to give the C library in place of the path. For the device it is only to be looked at.
  const char* stand_in() const { return stand_in_; }
  /// The absolute path without links, or null if the C library can find that by itself.
  const char* name() const { return name_; }

 private:
  void walk(int folder, const char* path, LastLink last);
  void arrive(const char* name);

  Place place_ = Place::elsewhere;
  const char* stand_in_;
  const char* name_ = nullptr;
  char text_[512];
};

/// A name that the twin adds to one of the machine's folders, in place of any that begins like it.
struct Graft {
  const char* folder;
  const char* stem;
  bool numbered;       ///< the bus's number follows the stem
  unsigned char type;  ///< as in a `dirent`

  /// Whether it takes the place of this entry of the folder, which ends at any slash.
  bool covers(const char* entry) const;
  void write_name(char* to) const;
};

inline constexpr Graft grafts[] = {
    {"/dev", "i2c-", true, DT_CHR},           {"/sys/bus", "i2c", false, DT_DIR},
    {"/sys/class", "i2c-dev", false, DT_DIR}, {"/sys/class", "i2c-adapter", false, DT_DIR},
    {"/sys/devices", "i2c-", true, DT_DIR},   {"/sys/dev/char", "89:", true, DT_LNK}};

/// Writes the absolute path of an open folder or of `AT_FDCWD`. False if it has none that fits.
bool find_folder(int folder, char* to, std::size_t room);

/// As `readlinkat`, but a descriptor's link in /proc names the device. Gives a negative errno.
long read_link(int folder, const char* path, char* to, std::size_t room);

/// A character device that everyone may use.
inline constexpr const char* device_stand_in = "/dev/null";
/// Not the stand-in's, which programs look out for.
inline constexpr std::uint64_t device_inode = 0x7f12'c000;
inline constexpr unsigned i2c_major = 89;

}  // namespace gammatwin::preload
