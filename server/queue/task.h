/* "Run this and report": all that an executor needs of a queue. It takes a task, tells of its progress, and finishes
 * it. The queue sees to the order, the store, crashes and clients. */
#pragma once

#include <stdatomic.h>

#include "server/queue/queue.h"

typedef struct task {
  task_record record;
  _Atomic double progress; /* set by the executor, from 0 to 1 */
  atomic_bool abandoned;   /* set by the queue: stop soon, and finish it with any outcome */
  queue *owner;
  struct task *next; /* the queue's own */
} task;

/* The next task to run in the daemon, of kind CLAIM_ANY or CLAIM_COLLECTING. It waits for one, and gives NULL once the
 * queue has stopped. */
task *task_wait(queue *jobs, claim_kind kind);

/* The next task to run on a cluster, or NULL if there is none now. An earlier daemon may have sent it there already.
 * Its job stays queued until task_begin. */
task *task_take_away(queue *jobs);
void task_begin(task *work);

/* Waits until the files of a point, or of the WHOLE_JOB, are on the disk. */
fembem_status task_sync_files(const char *job_folder, int point, fault_list *faults);

/* Frees the task. If `faults` is empty, its files are in queue_folder() as api/run.h leaves them, and synced. */
void task_finish(task *work, const fault_list *faults);

/* Where an executor may keep notes on the job. It is hidden from clients, and removed when the job ends. */
file_path task_notes_folder(const task *work);

/* A job read back from the store. `SCOPED(loaded_job_free) loaded_job job = {0}` is none. */
typedef struct {
  arena memory;
  job_id id;
  job_source source;
  run_plan *plan;
} loaded_job;

/* Makes `job` the task's job, unless it is that already. */
fembem_status task_load(const task *work, loaded_job *job, fault_list *faults);
void loaded_job_free(loaded_job *job);

/* Adds the failure of a call to the disk or the store as a fault, and returns its status. */
fembem_status storage_fault(fault_list *faults, fembem_status status, const fembem_error *err);
