/* Waiting, and dates. */
#pragma once

#include <pthread.h>
#include <stdint.h>

#include "api/base/clock.h"

void clock_sleep(double seconds);

/* As pthread_cond_wait, for at most so long. */
void clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double seconds);

/* Milliseconds since 1970, and such a time as "2001-02-03T04:05:06.789Z". */
int64_t clock_date(void);
typedef struct {
  char text[40];
} date_text;
date_text clock_date_text(int64_t date);
