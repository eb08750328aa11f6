/* Reads VCOM of a MAX9674 in each of the ways that a C program can reach the bus. */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHIP = 0x74, INHERITED = 20, THREADS = 4, ROUNDS = 25 };

static unsigned char vcom = 0x12;
/* The compiler cannot know these, so a fortified build calls the checking functions. */
static volatile size_t word_size = 2;
static volatile int read_write = O_RDWR;

static int addressed(int bus) { return ioctl(bus, I2C_SLAVE, CHIP) == 0 ? bus : -1; }

static void report(const char* way, int worked, const unsigned char* word) {
  if (worked) {
    printf("%s %02x%02x\n", way, word[0], word[1]);
  } else {
    printf("%s failed: %m\n", way);
  }
  fflush(stdout);
}

static void plainly(const char* way, int bus) {
  unsigned char word[2] = {0};
  report(way, write(bus, &vcom, 1) == 1 && read(bus, word, word_size) == 2, word);
}

static void with_vectors(int bus) {
  unsigned char word[2] = {0};
  const struct iovec out = {&vcom, 1};
  const struct iovec in = {word, 2};
  report("readv", writev(bus, &out, 1) == 1 && readv(bus, &in, 1) == 2, word);
  report("pread", pwrite(bus, &vcom, 1, 0) == 1 && pread(bus, word, word_size, 0) == 2, word);
}

static void with_stdio(void) {
  unsigned char word[2] = {0};
  FILE* stream = fopen("/dev/i2c-1", "r+");
  setvbuf(stream, NULL, _IONBF, 0);
  addressed(fileno(stream));
  report("fopen", fwrite(&vcom, 1, 1, stream) == 1 && fread(word, 1, word_size, stream) == 2, word);
  fclose(stream);
}

struct worker {
  pthread_t thread;
  int bus;
  unsigned char channel;
  int wrong;
};

/* Each thread has a gamma register to itself, and must read back what it has just written. */
static void* work(void* argument) {
  struct worker* worker = argument;
  for (int round = 0; round < ROUNDS; ++round) {
    unsigned char out[3] = {worker->channel, 0x80, (unsigned char)(worker->channel * 50 + round)};
    unsigned char in[2] = {0};
    struct i2c_msg messages[] = {{CHIP, 0, 3, out}, {CHIP, 0, 1, out}, {CHIP, I2C_M_RD, 2, in}};
    struct i2c_rdwr_ioctl_data transfer = {messages, 3};
    worker->wrong += ioctl(worker->bus, I2C_RDWR, &transfer) != 3 || in[1] != out[2];
  }
  return NULL;
}

static void with_threads(int bus) {
  struct worker workers[THREADS];
  int wrong = 0;
  for (int i = 0; i < THREADS; ++i) {
    workers[i] = (struct worker){.bus = bus, .channel = (unsigned char)i};
    pthread_create(&workers[i].thread, NULL, work, &workers[i]);
  }
  for (int i = 0; i < THREADS; ++i) {
    pthread_join(workers[i].thread, NULL);
    wrong += workers[i].wrong;
  }
  printf("threads %d wrong\n", wrong);
}

/* The address is set in a child, after the parent has opened the file that they share. */
static void with_children(char* self) {
  char* no_variables[] = {NULL};
  const int bus = dup2(open("/dev/i2c-1", O_RDWR), INHERITED);
  if (fork() == 0) {
    plainly("fork", addressed(bus));
    execle(self, self, "exec", NULL, no_variables);
    _exit(1);
  }
  wait(NULL);
  plainly("parent", bus);
  char* arguments[] = {self, "spawn", NULL};
  posix_spawn(NULL, self, NULL, NULL, arguments, no_variables);
  wait(NULL);
}

int main(int argc, char** argv) {
  if (argc > 1) {
    plainly(argv[1], INHERITED);
    return 0;
  }
  const int bus = addressed(open("/dev/i2c-1", read_write));
  plainly("open", bus);
  plainly("openat", addressed(openat(open("/dev", O_RDONLY), "i2c-1", read_write)));
  const int copy = dup(bus);
  close(bus);
  plainly("dup", copy);
  with_vectors(copy);
  with_stdio();
  with_children(argv[0]);
  with_threads(copy);
  struct stat status;
  printf("fstat %s\n", fstat(copy, &status) == 0 && S_ISCHR(status.st_mode) ? "device" : "other");
  return 0;
}
