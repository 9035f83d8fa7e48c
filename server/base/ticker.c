#include "server/base/ticker.h"

#include "server/base/clock.h"

static void *tick_until_stopped(void *argument) {
  ticker *timer = argument;
  for (bool running = true; running;) {
    timer->tick(timer->context);
    pthread_mutex_lock(&timer->mutex);
    if (timer->running) clock_wait(&timer->stopped, &timer->mutex, timer->seconds);
    running = timer->running;
    pthread_mutex_unlock(&timer->mutex);
  }
  return NULL;
}

fembem_status ticker_start(ticker *timer, double seconds, void (*tick)(void *context), void *context,
                           fembem_error *err) {
  *timer = (ticker){.tick = tick,
                    .context = context,
                    .seconds = seconds,
                    .running = true,
                    .mutex = PTHREAD_MUTEX_INITIALIZER,
                    .stopped = PTHREAD_COND_INITIALIZER};
  if (pthread_create(&timer->thread, NULL, tick_until_stopped, timer) == 0) return FEMBEM_OK;
  timer->running = false;
  return fail(err, FEMBEM_FAILED, "cannot start a thread");
}

void ticker_stop(ticker *timer) {
  if (!timer->running) return;
  pthread_mutex_lock(&timer->mutex);
  timer->running = false;
  pthread_cond_signal(&timer->stopped);
  pthread_mutex_unlock(&timer->mutex);
  pthread_join(timer->thread, NULL);
}
