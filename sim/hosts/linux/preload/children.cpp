// Every program that is started gets this library, whatever environment it is given, or is refused.

#include <alloca.h>
#include <spawn.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <string_view>

#include "sim/hosts/linux/preload/executable.hpp"
#include "sim/hosts/linux/preload/interpose.hpp"
#include "sim/hosts/linux/preload/real_waits.hpp"
#include "sim/hosts/linux/preload/server_connection.hpp"

namespace gammatwin::preload {
namespace {

using Words = char* const*;

const char* own_path = "";

[[gnu::constructor]] void find_own_path() {
  Dl_info library{};
  if (dladdr(static_cast<const void*>(&own_path), &library) != 0) own_path = library.dli_fname;
}

const char* value_in(const char* assignment, const char* name) {
  const std::size_t length = std::strlen(name);
  return std::strncmp(assignment, name, length) == 0 && assignment[length] == '='
             ? assignment + length + 1
             : nullptr;
}

/// A variable that is a list with colons, and what it must hold.
struct ListVariable {
  const char* name;
  const char* item;
  const char* given = "";  ///< the value that the program gave it

  std::size_t room() const {
    return std::strlen(name) + std::strlen(item) + std::strlen(given) + 3;
  }
  char* assignment(void* to) const {
    char* end = stpcpy(stpcpy(static_cast<char*>(to), name), "=");
    if (std::strstr(given, item) == nullptr) end = stpcpy(stpcpy(end, item), *given ? ":" : "");
    stpcpy(end, given);
    return static_cast<char*>(to);
  }
};

/// Calls `use` with a copy of `given` that has what this library needs. The copy is on the stack,
/// as it must be after vfork.
template <typename Use>
auto with_environment(Words given, Use use) {
  if (settings().bus < 0) return use(given);
  before_driving();
  std::size_t count = 0;
  while (given != nullptr && given[count] != nullptr) ++count;
  auto** const copy = static_cast<char**>(alloca((count + 4) * sizeof(char*)));
  char** end = copy;
  ListVariable lists[] = {{"LD_PRELOAD", own_path}, {"ASAN_OPTIONS", wire::asan_option}};
  for (std::size_t i = 0; i < count; ++i) {
    bool ours = value_in(given[i], wire::variable) != nullptr;
    for (ListVariable& list : lists) {
      if (const char* const value = value_in(given[i], list.name)) {
        list.given = value;
        ours = true;
      }
    }
    if (!ours) *end++ = given[i];
  }
  for (const ListVariable& list : lists) {
    void* const room = alloca(list.room());
    *end++ = list.assignment(room);
  }
  *end++ = const_cast<char*>(settings().assignment);
  *end = nullptr;
  return use(copy);
}

/// Tells the server why, if `path` must not run.
bool is_refused(const char* path) {
  if (settings().bus < 0 || path == nullptr) return false;
  if (access(own_path, R_OK) != 0) return true;
  const char* const reason = executable::obstacle(path);
  if (reason == nullptr) return false;
  const Buffer note(400);
  char* const text = reinterpret_cast<char*>(note.payload());
  std::snprintf(text, note.capacity(), "%.200s was not started: it %s", path, reason);
  ServerConnection(ServerConnection::Use::own)
      .call({wire::Verb::note, static_cast<std::uint32_t>(std::strlen(text))}, note);
  return true;
}

/// valgrind's launcher starts a tool that is static, but that loads the program, and this library
/// with it. So what counts is the program, which is the first word that is not an option.
const char* program_behind(const char* path, Words words, Words given, char (&found)[PATH_MAX]) {
  if (path == nullptr || !std::string_view(path).ends_with("-linux")) return path;
  while (given != nullptr && *given != nullptr && value_in(*given, "VALGRIND_LAUNCHER") == nullptr)
    ++given;
  if (given == nullptr || *given == nullptr || words == nullptr || *words == nullptr) return path;
  for (++words; *words != nullptr; ++words) {
    if (**words != '-') return executable::find(*words, std::getenv("PATH"), found);
  }
  return nullptr;
}

bool is_refused_on_path(const char* name) {
  char found[PATH_MAX];
  return is_refused(executable::find(name, std::getenv("PATH"), found));
}

/// Calls `use` with the arguments of an `execl` as a list, leaving `rest` just past them.
template <typename Use>
int with_arguments(const char* first, va_list& rest, Use use) {
  va_list counted;
  va_copy(counted, rest);
  std::size_t count = 1;
  for (const char* word = first; word != nullptr; word = va_arg(counted, char*)) ++count;
  va_end(counted);
  auto** const words = static_cast<char**>(alloca(count * sizeof(char*)));
  words[0] = const_cast<char*>(first);
  for (std::size_t i = 1; i < count; ++i) words[i] = va_arg(rest, char*);
  return use(words);
}

/// `system` and `popen` start their shell inside the C library, with the program's own variables.
void restore_environment() {
  if (settings().bus < 0) return;
  with_environment(environ, [](Words all) {
    for (const char* name : {"LD_PRELOAD", "ASAN_OPTIONS", wire::variable}) {
      for (Words each = all; *each != nullptr; ++each) {
        const char* const value = value_in(*each, name);
        const char* const now = value != nullptr ? std::getenv(name) : nullptr;
        if (value != nullptr && (now == nullptr || std::strcmp(now, value) != 0)) {
          setenv(name, value, 1);
        }
      }
    }
  });
}

}  // namespace

INTERPOSE(int, execve, const char* path, Words words, Words given) {
  char found[PATH_MAX];
  if (is_refused(program_behind(path, words, given, found))) return with_errno(-EACCES);
  return with_environment(given, [&](Words all) { return NEXT(execve)(path, words, all); });
}

INTERPOSE(int, execvpe, const char* name, Words words, Words given) {
  if (is_refused_on_path(name)) return with_errno(-EACCES);
  return with_environment(given, [&](Words all) { return NEXT(execvpe)(name, words, all); });
}

INTERPOSE(int, execveat, int folder, const char* path, Words words, Words given, int flags) {
  char whole[PATH_MAX];
  std::snprintf(whole, sizeof whole, "/proc/self/fd/%d%s%s", folder, *path ? "/" : "", path);
  if (is_refused(*path == '/' || folder == AT_FDCWD ? path : whole)) return with_errno(-EACCES);
  return with_environment(given, [&](Words all) {
    return with_errno(kernel(SYS_execveat, folder, path, words, all, flags));
  });
}

INTERPOSE(int, fexecve, int file, Words words, Words given) {
  return twin_execveat(file, "", words, given, AT_EMPTY_PATH);
}

INTERPOSE(int, execv, const char* path, Words words) { return twin_execve(path, words, environ); }
INTERPOSE(int, execvp, const char* name, Words words) { return twin_execvpe(name, words, environ); }

#define INTERPOSE_EXECL(name, call)                                                    \
  INTERPOSE(int, name, const char* path, const char* first, ...) {                     \
    va_list rest;                                                                      \
    va_start(rest, first);                                                             \
    const int result = with_arguments(first, rest, [&](Words words) { return call; }); \
    va_end(rest);                                                                      \
    return result;                                                                     \
  }

INTERPOSE_EXECL(execl, twin_execv(path, words))
INTERPOSE_EXECL(execlp, twin_execvp(path, words))
INTERPOSE_EXECL(execle, twin_execve(path, words, va_arg(rest, Words)))

#define INTERPOSE_SPAWN(name, refuses)                                                             \
  INTERPOSE(int, name, pid_t* child, const char* path, const posix_spawn_file_actions_t* actions,  \
            const posix_spawnattr_t* attributes, Words words, Words given) {                       \
    if (refuses(path)) return EACCES;                                                              \
    return with_environment(given, [&](Words all) {                                                \
      return next<twin_##name>(#name, "GLIBC_2.15")(child, path, actions, attributes, words, all); \
    });                                                                                            \
  }

INTERPOSE_SPAWN(posix_spawn, is_refused)
INTERPOSE_SPAWN(posix_spawnp, is_refused_on_path)

INTERPOSE(int, system, const char* command) {
  restore_environment();
  return NEXT(system)(command);
}

INTERPOSE(FILE*, popen, const char* command, const char* mode) {
  restore_environment();
  return NEXT(popen)(command, mode);
}

}  // namespace gammatwin::preload
