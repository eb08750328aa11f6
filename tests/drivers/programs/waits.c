/* Waits 100 seconds in each of the ways that C has, and prints how many the clock says passed. */
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/time.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

enum { SECONDS = 100 };

static const struct timespec span = {SECONDS, 0};

static struct timespec later(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  time.tv_sec += SECONDS;
  return time;
}

static void lap(const char* way) {
  static struct timeval last;
  struct timeval now;
  gettimeofday(&now, NULL);
  const long microseconds = (now.tv_sec - last.tv_sec) * 1000000 + now.tv_usec - last.tv_usec;
  if (way != NULL) printf("%s %ld\n", way, microseconds / 1000000);
  last = now;
}

static void sleeps(void) {
  sleep(SECONDS);
  lap("sleep");
  usleep(SECONDS * 1000000);
  lap("usleep");
  nanosleep(&span, NULL);
  lap("nanosleep");
  const struct timespec end = later(CLOCK_MONOTONIC);
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
  lap("clock_nanosleep");
  thrd_sleep(&span, NULL);
  lap("thrd_sleep");
}

static void descriptors(void) {
  int ends[2];
  if (pipe(ends) != 0) return;
  struct pollfd file = {ends[0], POLLIN, 0};
  if (poll(&file, 1, SECONDS * 1000) == 0) lap("poll");
  struct timeval limit = {SECONDS, 0};
  fd_set files;
  FD_ZERO(&files);
  FD_SET(ends[0], &files);
  if (select(ends[0] + 1, &files, NULL, NULL, &limit) == 0) lap("select");
  struct epoll_event event;
  if (epoll_wait(epoll_create1(0), &event, 1, SECONDS * 1000) == 0) lap("epoll_wait");
  if (epoll_pwait2(epoll_create1(0), &event, 1, &span, NULL) == 0) lap("epoll_pwait2");
  if (write(ends[1], "", 1) == 1 && poll(&file, 1, SECONDS * 1000) == 1) lap("ready");
}

static void* signal_later(void* condition) {
  sleep(SECONDS);
  pthread_cond_signal(condition);
  return NULL;
}

static void locks(void) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
  pthread_mutex_lock(&mutex);
  struct timespec end = later(CLOCK_REALTIME);
  if (pthread_cond_timedwait(&condition, &mutex, &end) != 0) lap("pthread_cond_timedwait");
  pthread_t signaller;
  pthread_create(&signaller, NULL, signal_later, &condition);
  end.tv_sec += 5L * SECONDS;
  if (pthread_cond_timedwait(&condition, &mutex, &end) == 0) lap("signalled");
  pthread_join(signaller, NULL);
  end = later(CLOCK_REALTIME);
  if (pthread_mutex_timedlock(&mutex, &end) != 0) lap("pthread_mutex_timedlock");
  sem_t semaphore;
  sem_init(&semaphore, 0, 0);
  end = later(CLOCK_REALTIME);
  if (sem_timedwait(&semaphore, &end) != 0) lap("sem_timedwait");
  sigset_t none;
  sigemptyset(&none);
  if (sigtimedwait(&none, NULL, &span) < 0) lap("sigtimedwait");
}

static void spin(void) {
  const struct timespec end = later(CLOCK_MONOTONIC);
  struct timespec now = {0, 0};
  sleep(SECONDS - 1);
  while (now.tv_sec < end.tv_sec || (now.tv_sec == end.tv_sec && now.tv_nsec < end.tv_nsec)) {
    clock_gettime(CLOCK_MONOTONIC, &now);
  }
  lap("spin");
}

int main(void) {
  lap(NULL);
  sleeps();
  descriptors();
  locks();
  spin();
  return 0;
}
