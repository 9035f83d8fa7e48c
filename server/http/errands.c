#include "server/http/errands.h"

#include "server/base/lock.h"
#include "server/http/request.h"

static const int lane_threads[LANE_COUNT] = {[LANE_SUBMIT] = 4, [LANE_CHANGE] = 2, [LANE_CHECK] = 2, [LANE_PACK] = 2};

bool errands_send(errand_lane *lane, request *call) {
  LOCK(&lane->mutex);
  if (!lane->open) return false;
  MHD_suspend_connection(call->connection);
  call->next_errand = NULL;
  *lane->end = call;
  lane->end = &call->next_errand;
  pthread_cond_signal(&lane->arrived);
  return true;
}

static request *next_errand(errand_lane *lane) {
  LOCK(&lane->mutex);
  while (lane->open && !lane->first) pthread_cond_wait(&lane->arrived, &lane->mutex);
  request *call = lane->first;
  if (call && !(lane->first = call->next_errand)) lane->end = &lane->first;
  return call;
}

static void *run_errands(void *lane) {
  for (request *call; (call = next_errand(lane));) {
    if (call->server->stopping)
      reject_for_stop(call);
    else
      call->step(call);
    MHD_resume_connection(call->connection);
  }
  return NULL;
}

fembem_status errands_start(errand_lane lanes[LANE_COUNT], fembem_error *err) {
  for (int kind = 0; kind < LANE_COUNT; kind++) {
    errand_lane *lane = &lanes[kind];
    *lane = (errand_lane){
        .mutex = PTHREAD_MUTEX_INITIALIZER, .arrived = PTHREAD_COND_INITIALIZER, .end = &lane->first, .open = true};
    for (; lane->thread_count < lane_threads[kind]; lane->thread_count++)
      if (pthread_create(&lane->threads[lane->thread_count], NULL, run_errands, lane) != 0)
        return fail(err, FEMBEM_FAILED, "cannot start a thread");
  }
  return FEMBEM_OK;
}

void errands_stop(errand_lane lanes[LANE_COUNT]) {
  for (errand_lane *lane = lanes; lane < lanes + LANE_COUNT && lane->open; lane++) {
    pthread_mutex_lock(&lane->mutex);
    lane->open = false;
    pthread_cond_broadcast(&lane->arrived);
    pthread_mutex_unlock(&lane->mutex);
    for (int i = 0; i < lane->thread_count; i++) pthread_join(lane->threads[i], NULL);
  }
}
