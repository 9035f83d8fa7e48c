/* Threads for the requests that parse, write or pack, while their connections are suspended. Each kind has a lane of
 * its own, so that a slow one does not hold up the others. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "solver/base/error.h"

typedef struct request request;

typedef enum { NO_LANE = -1, LANE_SUBMIT, LANE_CHANGE, LANE_CHECK, LANE_PACK, LANE_COUNT } lane_kind;

typedef struct {
  pthread_mutex_t mutex;
  pthread_cond_t arrived;
  request *first, **end;
  bool open;
  int thread_count;
  pthread_t threads[4];
} errand_lane;

fembem_status errands_start(errand_lane lanes[LANE_COUNT], fembem_error *err);
/* From a handler. Suspends the connection, takes the request's step and resumes it; false if the lane has closed. */
bool errands_send(errand_lane *lane, request *call);
/* Waits for those under way, and turns the others away. Lanes that are zeroed are fine. */
void errands_stop(errand_lane lanes[LANE_COUNT]);
