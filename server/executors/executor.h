/* An executor runs the tasks of a queue (queue/task.h) on threads of its own, from its start until the queue stops. */
#pragma once

#include "server/config.h"
#include "server/executors/machine.h"
#include "server/queue/task.h"

typedef struct executor {
  /* After queue_stop: waits for its threads and frees it. */
  void (*join)(struct executor *self);
} executor;

/* Both set *out as soon as there is something to join, even if they fail. */

/* Runs tasks in this process, so many at a time. */
fembem_status threads_start(queue *jobs, claim_kind kind, int workers, machine *host, executor **out,
                            fembem_error *err);
/* Hands tasks of kind CLAIM_AWAY to Slurm, whose nodes must see the job folders under the same path. */
fembem_status slurm_start(queue *jobs, const slurm_config *config, executor **out, fembem_error *err);
