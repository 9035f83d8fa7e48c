/* A thread that calls a function at intervals. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "solver/base/error.h"

typedef struct {
  void (*tick)(void *context);
  void *context;
  double seconds;
  bool running;
  pthread_t thread;
  pthread_mutex_t mutex;
  pthread_cond_t stopped;
} ticker;

/* The first call is at once. */
fembem_status ticker_start(ticker *timer, double seconds, void (*tick)(void *context), void *context,
                           fembem_error *err);
/* Waits for a call that is under way. A zeroed or stopped ticker is fine. */
void ticker_stop(ticker *timer);
