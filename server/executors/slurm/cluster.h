/* What the Slurm executor's own files share. One thread uses it all. */
#pragma once

#include "server/base/ticker.h"
#include "server/executors/executor.h"
#include "server/executors/slurm/listing.h"

typedef struct {
  task *work; /* NULL once it is finished */
  bool sent;  /* Slurm has had it */
  bool begun;
  int refusals; /* by sbatch, while the controller was up */
  double ended; /* when Slurm was first seen to be done with it, or 0 */
  bool blocked; /* it can never start */
} cluster_task;

typedef struct {
  executor base;
  queue *jobs;
  const slurm_config *config;
  file_path program;
  ticker timer;
  atomic_bool stopping;

  int count;
  cluster_task *tasks; /* in the order of their turns */
  slurm_listing listing;
  bool listing_is_whole; /* it has every task that Slurm may have got without this daemon knowing */
  bool needs_poll;       /* even without tasks */
  bool is_down;
  double next_poll;
} cluster;

static inline int task_index(const task *work) { return work->record.point == WHOLE_JOB ? 0 : work->record.point; }

static inline void cluster_finish(cluster_task *item, const fault_list *faults) {
  task_finish(item->work, faults);
  item->work = NULL;
}

/* Submits the next tasks that Slurm has not had. False if there are none, or if sbatch failed. */
bool cluster_submit(cluster *slurm);
/* Asks Slurm about all tasks at once; reports their progress, finishes those that have ended, and cancels those that
 * are no longer wanted. */
void cluster_poll(cluster *slurm);
