/* `LOCK(&mutex);` holds the mutex to the end of the block. */
#pragma once

#include <pthread.h>

#include "solver/base/arena.h"

static inline pthread_mutex_t *lock_take(pthread_mutex_t *mutex) {
  pthread_mutex_lock(mutex);
  return mutex;
}

static inline void lock_release(pthread_mutex_t *const *mutex) { pthread_mutex_unlock(*mutex); }

#define LOCK(mutex) SCOPED(lock_release) __attribute__((unused)) pthread_mutex_t *const locked = lock_take(mutex)
