/* Jobs and their tasks in SQLite. Each call is one transaction, and safe on many threads. A full disk is FEMBEM_LIMIT.
 * A job is named by its id, and what a call gives out lives in the caller's pool. */
#pragma once

#include <stdint.h>

#include "api/run.h"

typedef struct store store;

/* With a NULL folder the store is in memory. */
fembem_status store_open(const char *folder, store **out, fembem_error *err);
void store_close(store *jobs); /* NULL is fine. */
const char *store_identity(const store *jobs);

/* Jobs */

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED } job_status;
enum { JOB_STATUS_COUNT = JOB_CANCELLED + 1 };
extern const char *const job_status_names[JOB_STATUS_COUNT];
/* False if there is no such status. */
bool job_status_named(const char *name, job_status *status);
static inline bool job_has_ended(job_status status) { return status >= JOB_SUCCEEDED; }

typedef struct {
  char text[24];
} job_id;

typedef struct {
  int64_t sequence; /* rises with each job; 0 if there is no such job */
  job_id id;
  const char *name;
  job_status status;
  int64_t created, started, finished; /* as clock_date, or 0 */
  int points, points_done;            /* of a sweep */
  double progress;                    /* as far as the store knows */
  const char *error;                  /* a problem document, or NULL */
} job_record;

typedef struct {
  const job_source *source;
  const char *name;
  int points;
  const char *idempotency_key; /* or NULL */
} new_job;

typedef enum { ADDED, ADDED_BEFORE, KEY_TAKEN, QUEUE_FULL } admission;

/* The job is on the disk when this returns. If the same one was added under its key before, *id becomes that one's. */
fembem_status store_add(store *jobs, const new_job *job, int most_queued, job_id *id, admission *outcome,
                        fembem_error *err);
fembem_status store_get(store *jobs, const char *id, arena *pool, job_record *record, fembem_error *err);
/* The `files` array of a job that has succeeded; else NULL. */
fembem_status store_get_files(store *jobs, const char *id, arena *pool, const char **files, fembem_error *err);
/* Sets the source's text, settings and files. Its text is NULL if there is no such job. */
fembem_status store_get_source(store *jobs, const char *id, arena *pool, job_source *source, fembem_error *err);

typedef struct {
  const char *status; /* or NULL for all */
  int64_t before;     /* a sequence */
  int limit;
} job_filter;

/* Newest first, into room for filter->limit records. */
fembem_status store_list(store *jobs, const job_filter *filter, arena *pool, job_record *records, int *count,
                         fembem_error *err);
fembem_status store_count(store *jobs, int64_t counts[JOB_STATUS_COUNT], fembem_error *err);

/* Ends a job that has not ended yet, and drops its tasks. `report` is its `files` if it succeeded, and else its `error`
 * or NULL; the folder of such a job becomes a leftover. */
fembem_status store_end(store *jobs, const char *id, job_status status, const char *report, bool *changed,
                        fembem_error *err);
fembem_status store_delete(store *jobs, const char *id, fembem_error *err);
/* Deletes up to some hundreds of the jobs that ended before a date, and any but the `keep` (0: all) that ended last. */
fembem_status store_expire(store *jobs, int64_t before, int keep, fembem_error *err);

/* The first folder to remove whose name sorts after id, which it replaces; or an empty id. */
fembem_status store_next_leftover(store *jobs, job_id *id, fembem_error *err);
fembem_status store_forget_leftover(store *jobs, const char *id, fembem_error *err);

/* Tasks */

enum { WHOLE_JOB = -1 };

/* A sweep has a task for each point, and when those are done one for the whole, which collects them. */
typedef struct {
  job_id job;
  int point, points, points_done;
  int crashes;
} task_record;

typedef enum {
  CLAIM_ANY,        /* to run in the daemon */
  CLAIM_COLLECTING, /* the same, but only the collecting of sweeps */
  CLAIM_AWAY        /* the rest, to run on a cluster */
} claim_kind;

/* Claims the task whose turn it is, unless that has had more crashes than most_crashes. */
fembem_status store_claim(store *jobs, claim_kind kind, int most_crashes, task_record *task, bool *found,
                          fembem_error *err);
/* A task that is away has begun. */
fembem_status store_mark_running(store *jobs, const char *id, fembem_error *err);
fembem_status store_end_point(store *jobs, const char *id, int point, fembem_error *err);
/* Makes all claimed tasks wait again. After a crash, those that ran in the daemon get the blame and go first. */
fembem_status store_requeue(store *jobs, bool after_crash, fembem_error *err);
