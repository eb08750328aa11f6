/* timing WAY MS: burns a word of a MAX9674, lets MS milliseconds pass in that way, and reads it.
 * It also dawdles for 40 ms where the library cannot see, as a slow machine would, so the chip is
 * always ready. */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

enum { MS = 1000000, SECOND = 1000000000 };

static int64_t length;
static int64_t burned_at;

static struct timespec to_timespec(int64_t time) {
  return (struct timespec){time / SECOND, time % SECOND};
}

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * (int64_t)SECOND + time.tv_nsec;
}

static void dawdle(int milliseconds) {
  const struct timespec time = to_timespec((int64_t)milliseconds * MS);
  syscall(SYS_nanosleep, &time, NULL);
}

static void* sleep_for_length(void* unused) {
  usleep(length / 1000);
  return unused;
}

static void* time_out(void* unused) {
  sem_t never;
  sem_init(&never, 0, 0);
  const struct timespec end = to_timespec(now() + length);
  sem_clockwait(&never, CLOCK_MONOTONIC, &end);
  return unused;
}

static void* idle(void* unused) {
  for (const int nothing = epoll_create1(0);;) epoll_wait(nothing, &(struct epoll_event){0}, 1, 1);
  return unused;
}

static pthread_t start(void* (*work)(void*)) {
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  return thread;
}

static void by_sleep(void) { sleep_for_length(NULL); }
static void by_poll(void) { poll(&(struct pollfd){-1, POLLIN, 0}, 1, (int)(length / MS)); }
static void by_time_out(void) { time_out(NULL); }
static void by_timer_thread(void) { pthread_join(start(time_out), NULL); }

static void by_two_sleepers(void) {
  const pthread_t other = start(sleep_for_length);
  by_sleep();
  pthread_join(other, NULL);
}

static void by_ready_poll(void) {
  poll(&(struct pollfd){open("/dev/null", O_RDONLY), POLLIN, 0}, 1, (int)(length / MS));
}

static void by_deadline(void) {
  const struct timespec end = to_timespec(burned_at + length);
  dawdle(10);
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
}

static void by_rest(void) {
  dawdle(10);
  const int64_t rest = burned_at + length - now();
  if (rest > 0) usleep(rest / 1000);
}

static void by_loop(void) {
  dawdle(10);
  while (now() < burned_at + length) {
  }
}

static void by_other_work(void) {
  while (now() < burned_at + length) dawdle(10);
}

static void by_timerfd(void) {
  const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(timer, 0, &(struct itimerspec){.it_value = to_timespec(length)}, NULL);
  poll(&(struct pollfd){timer, POLLIN, 0}, 1, -1);
}

static void by_alarm(void) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGALRM);
  sigprocmask(SIG_BLOCK, &signals, NULL);
  ualarm(length / 1000, 0);
  sigwaitinfo(&signals, NULL);
}

static void by_cancelled_timer(void) {
  const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(timer, 0, &(struct itimerspec){.it_value = to_timespec(length)}, NULL);
  timerfd_settime(timer, 0, &(struct itimerspec){.it_value = {0, 0}}, NULL);
  dawdle((int)(length / MS));
}

static void by_idle_thread(void) {
  start(idle);
  dawdle((int)(length / MS));
}

static void by_key(void) {
  puts("press a key");
  fflush(stdout);
  getchar();
}

static const struct {
  const char* name;
  void (*wait)(void);
} ways[] = {{"sleep", by_sleep},
            {"poll", by_poll},
            {"time-out", by_time_out},
            {"timer-thread", by_timer_thread},
            {"two-sleepers", by_two_sleepers},
            {"ready-poll", by_ready_poll},
            {"deadline", by_deadline},
            {"rest", by_rest},
            {"loop", by_loop},
            {"other-work", by_other_work},
            {"timerfd", by_timerfd},
            {"alarm", by_alarm},
            {"cancelled-timer", by_cancelled_timer},
            {"idle-thread", by_idle_thread},
            {"key", by_key}};

int main(int argc, char** argv) {
  unsigned char burn[] = {0x12, 0x41, 0xf0};
  const int bus = open("/dev/i2c-1", O_RDWR);
  if (argc != 3 || ioctl(bus, I2C_SLAVE, 0x74) != 0) return 2;
  length = strtol(argv[2], NULL, 10) * MS;
  for (size_t way = 0; way < sizeof ways / sizeof *ways; ++way) {
    if (strcmp(ways[way].name, argv[1]) != 0) continue;
    if (write(bus, burn, sizeof burn) < 0) return 1;
    if (strstr("deadline rest loop other-work", argv[1]) != NULL) burned_at = now();
    ways[way].wait();
    dawdle(40);
    return write(bus, burn, 1) == 1 && read(bus, burn, 2) == 2 ? 0 : 1;
  }
  return 2;
}
