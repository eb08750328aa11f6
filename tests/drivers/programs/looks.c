/* Looks for the bus in each of the ways that a C program can, and prints what it finds. */
#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

/* What a program calls if it was built before glibc 2.33. */
#ifdef __x86_64__
#define OLD_GLIBC "GLIBC_2.2.5"
#define OLD_LAYOUT 1
#else
#define OLD_GLIBC "GLIBC_2.17"
#define OLD_LAYOUT 0
#endif
int old_stat(int layout, const char* path, struct stat* status) __asm__("__xstat");
int old_lstat(int layout, const char* path, struct stat* status) __asm__("__lxstat");
int old_fstat(int layout, int file, struct stat* status) __asm__("__fxstat");
/* AddressSanitizer has its own, without a version. */
#ifndef __SANITIZE_ADDRESS__
__asm__(".symver __xstat, __xstat@" OLD_GLIBC);
__asm__(".symver __lxstat, __lxstat@" OLD_GLIBC);
__asm__(".symver __fxstat, __fxstat@" OLD_GLIBC);
#endif

static void describe(const char* way, long result, const struct stat* status) {
  if (result != 0) {
    printf("%s failed: %m\n", way);
  } else if (S_ISCHR(status->st_mode)) {
    printf("%s device %u:%u\n", way, major(status->st_rdev), minor(status->st_rdev));
  } else {
    printf("%s %s\n", way, S_ISLNK(status->st_mode) ? "link" : "other");
  }
}

static void describe_statx(const char* way, long result, const struct statx* status) {
  const struct stat plain = {.st_mode = status->stx_mode,
                             .st_rdev = makedev(status->stx_rdev_major, status->stx_rdev_minor)};
  describe(way, result, &plain);
}

static void ask_status(const char* path) {
  const int bus = open(path, O_RDWR);
  struct stat status = {0};
  describe("stat", stat(path, &status), &status);
  describe("lstat", lstat(path, &status), &status);
  describe("fstat", fstat(bus, &status), &status);
  describe("fstatat", fstatat(bus, "", &status, AT_EMPTY_PATH), &status);
  describe("__xstat", old_stat(OLD_LAYOUT, path, &status), &status);
  describe("__lxstat", old_lstat(OLD_LAYOUT, path, &status), &status);
  describe("__fxstat", old_fstat(OLD_LAYOUT, bus, &status), &status);
  struct statx wide = {0};
  describe_statx("statx", statx(AT_FDCWD, path, 0, STATX_TYPE, &wide), &wide);
  describe_statx("syscall", syscall(SYS_statx, bus, "", AT_EMPTY_PATH, STATX_TYPE, &wide), &wide);
}

static int is_bus(const struct dirent* entry) { return strncmp(entry->d_name, "i2c", 3) == 0; }

static void list_buses(void) {
  DIR* const folder = opendir("/dev");
  for (int pass = 0; folder != NULL && pass < 2; ++pass) {
    for (const struct dirent* entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
      if (is_bus(entry)) printf("readdir %s\n", entry->d_name);
    }
    rewinddir(folder);
  }
  if (folder != NULL) closedir(folder);

  struct dirent** entries = NULL;
  const int count = scandir("/dev", &entries, is_bus, alphasort);
  for (int i = 0; i < count; ++i) {
    printf("scandir %s\n", entries[i]->d_name);
    free(entries[i]);
  }
  free((void*)entries);

  glob_t found = {0};
  glob("/dev/i2c-*", 0, NULL, &found);
  glob("/sys/class/*/i2c-*/dev", GLOB_APPEND, NULL, &found);
  for (size_t i = 0; i < found.gl_pathc; ++i) printf("glob %s\n", found.gl_pathv[i]);
  globfree(&found);
}

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  ask_status(argv[1]);
  char name[PATH_MAX];
  printf("realpath %s\n", realpath(argv[1], name) != NULL ? name : "failed");
  list_buses();
  return 0;
}
