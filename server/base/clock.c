#include "server/base/clock.h"

#include <stdio.h>
#include <time.h>

static struct timespec timespec_of(double seconds) {
  const time_t whole = (time_t)seconds;
  return (struct timespec){whole, (long)((seconds - (double)whole) * 1e9)};
}

void clock_sleep(double seconds) {
  const struct timespec span = timespec_of(seconds);
  nanosleep(&span, NULL);
}

void clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double seconds) {
  const struct timespec until = timespec_of(clock_seconds() + seconds);
  pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, &until);
}

int64_t clock_date(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

date_text clock_date_text(int64_t date) {
  const time_t seconds = date / 1000;
  struct tm parts;
  date_text out;
  const size_t size = strftime(out.text, sizeof out.text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
  snprintf(out.text + size, sizeof out.text - size, ".%03dZ", (int)(date % 1000));
  return out;
}
