#include "sim/hosts/linux/preload/location.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <charconv>
#include <climits>
#include <cstring>
#include <utility>

#include "sim/hosts/linux/preload/device.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {

namespace {

constexpr const char* no_such_file = "/proc/0";
constexpr const char* not_a_folder = "/dev/null/";
constexpr int most_links = 40;  // as in Linux

/// What follows `start` in `text`, or null.
const char* after(const char* start, const char* text) {
  const std::size_t length = std::strlen(start);
  return text != nullptr && std::strncmp(text, start, length) == 0 ? text + length : nullptr;
}

/// The number that is all of a path's next part, or -1.
long number_at(const char* text) {
  if (text == nullptr) return -1;
  unsigned number = 0;
  const char* const end = text + std::strcspn(text, "/");
  if (*text == '0' && end - text > 1) return -1;
  const auto [stop, error] = std::from_chars(text, end, number);
  return error == std::errc{} && stop == end && number <= INT_MAX ? long{number} : -1;
}

Place bus_place(long bus) { return bus == settings().bus ? Place::device : Place::hidden; }

const char* stand_in_for(Place place, const char* path) {
  return place == Place::device ? device_stand_in : place == Place::hidden ? no_such_file : path;
}

/// Whether this is a folder on the way to a graft that the machine lacks, as a chroot does.
bool is_missing_from_sysfs(const char* name) {
  if (after("/sys", name) == nullptr) return false;
  std::size_t length = std::strlen(name);
  while (name[length - 1] == '/') --length;
  const auto lies_within = [&](const Graft& graft) {
    return std::strncmp(graft.folder, name, length) == 0 &&
           (graft.folder[length] == '\0' || graft.folder[length] == '/');
  };
  return std::ranges::any_of(grafts, lies_within) &&
         kernel(SYS_faccessat, AT_FDCWD, name, F_OK) == -ENOENT;
}

/// For an absolute path without links.
Place place_named(const char* name) {
  if (std::strcmp(name, "/proc/bus/i2c") == 0) return Place::bus_list;
  if (const long bus = number_at(after("/dev/i2c/", name)); bus >= 0) return bus_place(bus);
  for (const Graft& graft : grafts) {
    const char* const entry = after("/", after(graft.folder, name));
    if (entry == nullptr || !graft.covers(entry)) continue;
    return graft.type == DT_CHR ? bus_place(number_at(after(graft.stem, entry))) : Place::sysfs;
  }
  return is_missing_from_sysfs(name) ? Place::sysfs : Place::elsewhere;
}

/// The folder that has the twin's `sys` in it, or null.
const char* sysfs_root() {
  static char root[wire::longest_sysfs_root + 1];
  static std::atomic<bool> known;
  if (known) return root;
  const Buffer answer(sizeof root - 1);
  const std::int64_t size =
      ServerConnection(ServerConnection::Use::own).call({wire::Verb::sysfs}, answer);
  if (size <= 0) return nullptr;
  std::memcpy(root, answer.payload(), size);
  known = true;
  return root;
}

/// Writes `name` behind that folder, and gives where it begins there. Null if that cannot be done.
template <std::size_t room>
const char* write_sysfs_path(const char* name, char (&to)[room]) {
  const char* const root = sysfs_root();
  if (root == nullptr || std::strlen(root) + std::strlen(name) >= room) return nullptr;
  char* const copy = stpcpy(to, root);
  stpcpy(copy, name);
  return copy;
}

/// The folder is named after the server, and a program gets into it by `chdir` or `open`.
void remove_sysfs_root(char* path) {
  const char* const server = settings().server.socket.sun_path + 1;
  const char* const root = std::strstr(path, server) != nullptr ? sysfs_root() : nullptr;
  const char* const rest = root != nullptr ? after(root, path) : nullptr;
  if (rest != nullptr) std::memmove(path, rest, std::strlen(rest) + 1);
}

struct statx status_of(int folder, const char* path, int flags) {
  struct statx status = {};
  kernel(SYS_statx, folder, path, flags, STATX_TYPE, &status);
  return status;
}

/// Takes the next part off `rest` and adds it to `walked`. False if there is no room.
bool step(char (&walked)[PATH_MAX], char*& rest) {
  const std::size_t length = std::strcspn(rest, "/");
  const char* const part = std::exchange(rest, rest + length);
  if (length == 1 && part[0] == '.') return true;
  if (length == 2 && part[0] == '.' && part[1] == '.') {
    if (char* const slash = std::strrchr(walked, '/')) *slash = '\0';
    return true;
  }
  if (std::strlen(walked) + length + 2 > sizeof walked) return false;
  *static_cast<char*>(mempcpy(stpcpy(std::strchr(walked, '\0'), "/"), part, length)) = '\0';
  return true;
}

}  // namespace

bool Graft::covers(const char* entry) const {
  const char* const rest = after(stem, entry);
  return numbered ? number_at(rest) >= 0 : rest != nullptr && (*rest == '\0' || *rest == '/');
}

void Graft::write_name(char* to) const {
  to = stpcpy(to, stem);
  if (numbered) *std::to_chars(to, to + 20, settings().bus).ptr = '\0';
}

Location::Location(int folder, const char* path, LastLink last) : stand_in_(path) {
  if (settings().bus < 0 || path == nullptr || *path == '\0') return;
  struct statx status = status_of(folder, path, AT_SYMLINK_NOFOLLOW);
  const bool follows_link = S_ISLNK(status.stx_mode) && last == LastLink::follow;
  // Most paths can be ruled out without a walk.
  if (follows_link || std::strstr(path, "i2c") != nullptr || std::strstr(path, "89:") != nullptr ||
      is_missing_from_sysfs(path)) {
    walk(folder, path, last);
  }
  if (place_ != Place::elsewhere) return;
  // A real bus can have a node of any name.
  if (follows_link) status = status_of(folder, path, 0);
  if (!S_ISCHR(status.stx_mode) || status.stx_rdev_major != i2c_major) return;
  place_ = bus_place(status.stx_rdev_minor);
  stand_in_ = stand_in_for(place_, path);
}

// The kernel cannot follow a link to what is not there. Not inlined, for the size of its frame.
[[gnu::noinline]] void Location::walk(int folder, const char* path, LastLink last) {
  char walked[PATH_MAX] = "";  // the root is empty
  char ahead[PATH_MAX];        // what is left lies at its end, so that a link can go in front
  if (std::strlen(path) >= sizeof ahead) return;
  char* rest = ahead + sizeof ahead - std::strlen(path) - 1;
  stpcpy(rest, path);
  if (*path != '/' && !find_folder(folder, walked, sizeof walked)) return;
  remove_sysfs_root(walked);
  if (std::strcmp(walked, "/") == 0) *walked = '\0';

  bool met_twin = false;
  for (int links = 0; *(rest += std::strspn(rest, "/")) != '\0';) {
    if (!step(walked, rest)) return;
    const Place place = place_named(walked);
    const bool is_file = place == Place::device || place == Place::bus_list;
    if (is_file && *rest != '\0') {
      place_ = Place::hidden;
      stand_in_ = not_a_folder;
      return;
    }
    if (is_file || place == Place::hidden) return arrive(walked);
    met_twin = met_twin || place == Place::sysfs;
    if (*rest == '\0' && last == LastLink::keep) break;
    if (place == Place::sysfs && write_sysfs_path(walked, text_) == nullptr) return arrive(walked);
    const long length =
        read_link(AT_FDCWD, place == Place::sysfs ? text_ : walked, ahead, rest - ahead);
    if (length <= 0) continue;
    if (++links > most_links || length == rest - ahead) return;
    rest = static_cast<char*>(std::memmove(rest - length, ahead, length));
    *(*rest == '/' ? walked : std::strrchr(walked, '/')) = '\0';
  }
  if (met_twin) arrive(*walked != '\0' ? walked : "/");
}

void Location::arrive(const char* name) {
  place_ = place_named(name);
  if (place_ == Place::sysfs) {
    name_ = write_sysfs_path(name, text_);
  } else if (place_ != Place::hidden && std::strlen(name) < sizeof text_) {
    stpcpy(text_, name);
    name_ = text_;
  }
  if (name_ == nullptr) place_ = Place::hidden;
  stand_in_ = stand_in_for(place_, text_);
}

bool find_folder(int folder, char* to, std::size_t room) {
  if (folder == AT_FDCWD) return kernel(SYS_getcwd, to, room) > 0 && *to == '/';
  char link[32] = "/proc/self/fd/";
  std::to_chars(std::strchr(link, '\0'), std::end(link) - 1, folder);
  const long length = kernel(SYS_readlinkat, AT_FDCWD, +link, to, room);
  if (length <= 0 || static_cast<std::size_t>(length) == room) return false;
  to[length] = '\0';
  return *to == '/';
}

long read_link(int folder, const char* path, char* to, std::size_t room) {
  const long length = kernel(SYS_readlinkat, folder, path, to, room);
  if (length < 8 || std::memcmp(to, "socket:[", 8) != 0) return length;
  const auto descriptor = static_cast<int>(number_at(basename(path)));
  std::uint64_t inode = 0;
  std::from_chars(to + 8, to + length, inode);
  if (!is_device(descriptor) || inode != inode_of(descriptor)) return length;
  char name[32] = "/dev/";
  grafts[0].write_name(std::strchr(name, '\0'));
  const std::size_t count = std::min(std::strlen(name), room);
  std::memcpy(to, name, count);
  return static_cast<long>(count);
}

}  // namespace gammatwin::preload
