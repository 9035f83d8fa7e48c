/* A queue of jobs, as its clients see it: the store, a folder of files for each job, and the tasks that are under way.
 * Executors see it through task.h. Every call is safe on many threads. */
#pragma once

#include "server/base/files.h"
#include "server/store/store.h"

typedef struct queue queue;

enum { PREVIEW_MARK = 'p' }; /* starts the id of a preview, and no other */

/* Its texts and limits are borrowed. */
typedef struct {
  const char *store_folder; /* NULL makes a queue of previews, which is in memory and starts empty */
  const char *job_folders;
  const job_limits *limits;
  int most_queued;
  double keep_seconds; /* after a job's end; 0 is for ever */
  int keep_count;      /* of ended jobs; 0 is all */
  /* Called when a job has started, ended or been deleted. */
  void (*changed)(void *context, const char *id);
  void *context;
} queue_options;

/* Whatever an earlier daemon left running waits again. */
fembem_status queue_open(const queue_options *options, queue **out, fembem_error *err);
/* Abandons the tasks that are under way and makes them wait for the next daemon. Clients may still call. */
void queue_stop(queue *jobs);
/* After its executors and clients have ended. NULL is fine. */
void queue_close(queue *jobs);

bool queue_holds_previews(const queue *jobs);
const char *queue_identity(const queue *jobs);
file_path queue_folder(const queue *jobs, const char *id);

/* These do what store.h says, and add the progress of the tasks that are under way. */
fembem_status queue_add(queue *jobs, const new_job *job, job_id *id, admission *outcome, fembem_error *err);
fembem_status queue_get(queue *jobs, const char *id, arena *pool, job_record *record, fembem_error *err);
fembem_status queue_get_files(queue *jobs, const char *id, arena *pool, const char **files, fembem_error *err);
fembem_status queue_get_source(queue *jobs, const char *id, arena *pool, job_source *source, fembem_error *err);
fembem_status queue_list(queue *jobs, const job_filter *filter, arena *pool, job_record *records, int *count,
                         fembem_error *err);

/* A job that has ended is not cancelled; one that has not is stopped by its deletion too. */
fembem_status queue_cancel(queue *jobs, const char *id, fembem_error *err);
fembem_status queue_delete(queue *jobs, const char *id, fembem_error *err);

typedef struct {
  int64_t stored[JOB_STATUS_COUNT], ended[JOB_STATUS_COUNT]; /* now, and since the start */
  int tasks;                                                 /* under way */
} queue_figures;

fembem_status queue_measure(queue *jobs, queue_figures *figures, fembem_error *err);
