/* What the queue's own files share. */
#pragma once

#include "server/base/ticker.h"
#include "server/queue/task.h"

struct queue {
  queue_options options;
  store *store;
  _Atomic int64_t ended[JOB_STATUS_COUNT];

  /* Held while a task is claimed or finished, so that the store and the list below change together. */
  pthread_mutex_t turns;
  pthread_cond_t work_arrived;
  atomic_bool stopped;

  /* Changed under both mutexes, and read under either. This one is never held while the disk is at work. */
  pthread_mutex_t list;
  task *under_way;

  pthread_mutex_t tidying;
  ticker janitor;
};

/* Counts, logs and announces the end of a job. */
void queue_report_end(queue *jobs, const char *id, job_status status, const char *cause);

/* Removes the folders of deleted, cancelled and failed jobs that no task is writing to any more. */
void queue_remove_leftovers(queue *jobs);
/* The janitor's round: that, and the expiry of old jobs. */
void queue_tidy(void *jobs);
