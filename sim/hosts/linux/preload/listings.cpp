// Listing a folder. The twin's entries come last, and those that they cover are left out.

#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/location.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {
namespace {

/// An open folder that has grafts, from when the C library has no more entries for it.
struct Tail {
  std::atomic<DIR*> listing{nullptr};
  const Graft* next = nullptr;
  alignas(dirent64) char entry[sizeof(dirent64)]{};
};
constinit Tail tails[32];

/// The first graft from `from` on that is in this folder and meets `wanted`, or null.
template <typename Wanted>
const Graft* find_graft(DIR* listing, const Graft* from, Wanted wanted) {
  char folder[32] = "";
  for (const Graft* graft = from; settings().bus >= 0 && graft != std::end(grafts); ++graft) {
    if (!wanted(*graft)) continue;
    if (*folder == '\0' && !find_folder(dirfd(listing), folder, sizeof folder)) break;
    if (std::strcmp(folder, graft->folder) == 0) return graft;
  }
  return nullptr;
}

const Graft* find_graft(DIR* listing, const Graft* from = grafts) {
  return find_graft(listing, from, [](const Graft& /*any*/) { return true; });
}

Tail* tail_of(DIR* listing) {
  for (Tail& tail : tails) {
    if (tail.listing == listing) return &tail;
  }
  if (find_graft(listing) == nullptr) return nullptr;
  for (Tail& tail : tails) {
    if (DIR* none = nullptr; !tail.listing.compare_exchange_strong(none, listing)) continue;
    tail.next = grafts;
    return &tail;
  }
  return nullptr;
}

void forget_tail(DIR* listing) {
  for (Tail& tail : tails) {
    if (tail.listing == listing) tail.listing = nullptr;
  }
}

template <typename Entry>
Entry* next_entry(DIR* listing, Entry* (*read)(DIR*)) {
  while (Entry* const entry = read(listing)) {
    const auto covers = [&](const Graft& graft) { return graft.covers(entry->d_name); };
    if (find_graft(listing, grafts, covers) == nullptr) return entry;
  }
  Tail* const tail = tail_of(listing);
  const Graft* const graft = tail != nullptr ? find_graft(listing, tail->next) : nullptr;
  if (graft == nullptr) return nullptr;
  tail->next = graft + 1;
  auto* const entry = reinterpret_cast<Entry*>(tail->entry);
  entry->d_ino = device_inode + (graft - grafts);
  entry->d_reclen = sizeof(Entry);
  entry->d_type = graft->type;
  graft->write_name(entry->d_name);
  return entry;
}

template <typename Entry>
int copy_next_entry(DIR* listing, Entry* (*read)(DIR*), Entry* room, Entry** result) {
  const int saved = std::exchange(errno, 0);
  const Entry* const entry = read(listing);
  const int error = std::exchange(errno, saved);
  *result = entry != nullptr ? room : nullptr;
  if (entry == nullptr) return error;
  std::memcpy(room, entry, offsetof(Entry, d_name) + std::strlen(entry->d_name) + 1);
  return 0;
}

template <typename Entry>
using Filter = int (*)(const Entry*);
template <typename Entry>
using Order = int (*)(const Entry**, const Entry**);

/// `scandirat`, which in the C library does not pass through `readdir`.
template <typename Entry>
int scan(int folder, const char* path, Entry*** result, Filter<Entry> filter, Order<Entry> order,
         Entry* (*read)(DIR*)) {
  const int descriptor = openat(folder, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  DIR* const listing = descriptor >= 0 ? fdopendir(descriptor) : nullptr;
  if (listing == nullptr) {
    kernel(SYS_close, descriptor);
    return -1;
  }
  Entry** list = nullptr;
  std::size_t count = 0;
  bool fits = true;
  for (const Entry* entry = nullptr; fits && (entry = read(listing)) != nullptr;) {
    if (filter != nullptr && filter(entry) == 0) continue;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): it is a list of pointers.
    void* const longer = reallocarray(static_cast<void*>(list), count + 1, sizeof(Entry*));
    if (longer != nullptr) list = static_cast<Entry**>(longer);
    void* const copy = longer != nullptr ? std::malloc(entry->d_reclen) : nullptr;
    fits = copy != nullptr;
    if (fits) list[count++] = static_cast<Entry*>(std::memcpy(copy, entry, entry->d_reclen));
  }
  closedir(listing);
  if (!fits) {
    std::for_each_n(list, count, std::free);
    std::free(static_cast<void*>(list));
    return with_errno(-ENOMEM);
  }
  if (order != nullptr && count > 0) {
    // NOLINTNEXTLINE(bugprone-easily-swappable-parameters): they are `qsort_r`'s.
    const auto compare = [](const void* one, const void* other, void* by) {
      using Item = const Entry**;
      return (*static_cast<Order<Entry>*>(by))(Item(one), Item(other));
    };
    qsort_r(static_cast<void*>(list), count, sizeof(void*), compare, static_cast<void*>(&order));
  }
  *result = list;
  return static_cast<int>(count);
}

}  // namespace

INTERPOSE(DIR*, opendir, const char* path) {
  return NEXT(opendir)(Location(AT_FDCWD, path).stand_in());
}

INTERPOSE(int, closedir, DIR* listing) {
  forget_tail(listing);
  return NEXT(closedir)(listing);
}

INTERPOSE(void, rewinddir, DIR* listing) {
  forget_tail(listing);
  NEXT(rewinddir)(listing);
}

INTERPOSE(void, seekdir, DIR* listing, long position) {
  forget_tail(listing);
  NEXT(seekdir)(listing, position);
}

// `glob` can be told which functions to use. Version 2.27 is the first to use all of them.
#define INTERPOSE_LISTING(bits)                                                                 \
  INTERPOSE(dirent##bits*, readdir##bits, DIR* listing) {                                       \
    return next_entry(listing, NEXT(readdir##bits));                                            \
  }                                                                                             \
  INTERPOSE(int, readdir##bits##_r, DIR* listing, dirent##bits* room, dirent##bits** result) {  \
    return copy_next_entry(listing, twin_readdir##bits, room, result);                          \
  }                                                                                             \
  INTERPOSE(int, scandirat##bits, int folder, const char* path, dirent##bits*** result,         \
            Filter<dirent##bits> filter, Order<dirent##bits> order) {                           \
    return scan(folder, path, result, filter, order, twin_readdir##bits);                       \
  }                                                                                             \
  INTERPOSE(int, scandir##bits, const char* path, dirent##bits*** result,                       \
            Filter<dirent##bits> filter, Order<dirent##bits> order) {                           \
    return scan(AT_FDCWD, path, result, filter, order, twin_readdir##bits);                     \
  }                                                                                             \
  INTERPOSE(int, glob##bits, const char* pattern, int flags, int (*on_error)(const char*, int), \
            glob##bits##_t* found) {                                                            \
    const auto search = next<twin_glob##bits>("glob" #bits, "GLIBC_2.27");                      \
    if (found == nullptr || (flags & GLOB_ALTDIRFUNC) != 0) {                                   \
      return search(pattern, flags, on_error, found);                                           \
    }                                                                                           \
    found->gl_opendir = [](const char* path) -> void* { return opendir(path); };                \
    found->gl_readdir = [](void* open) { return twin_readdir##bits(static_cast<DIR*>(open)); }; \
    found->gl_closedir = [](void* open) { closedir(static_cast<DIR*>(open)); };                 \
    found->gl_stat = stat##bits;                                                                \
    found->gl_lstat = lstat##bits;                                                              \
    const int result = search(pattern, flags | GLOB_ALTDIRFUNC, on_error, found);               \
    found->gl_flags &= ~GLOB_ALTDIRFUNC;                                                        \
    return result;                                                                              \
  }

INTERPOSE_LISTING()
INTERPOSE_LISTING(64)

}  // namespace gammatwin::preload
