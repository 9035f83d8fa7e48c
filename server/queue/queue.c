#include "server/queue/state.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/lock.h"
#include "server/base/log.h"
#include "server/base/secret.h"

enum { ID_DIGITS = 20 };

bool queue_holds_previews(const queue *jobs) { return !jobs->options.store_folder; }
const char *queue_identity(const queue *jobs) { return store_identity(jobs->store); }
file_path queue_folder(const queue *jobs, const char *id) { return path_join(jobs->options.job_folders, id); }

static fembem_status start(queue *jobs, fembem_error *err) {
  if (queue_holds_previews(jobs)) files_remove(jobs->options.job_folders);
  TRY(store_open(jobs->options.store_folder, &jobs->store, err));
  TRY(files_status(disk_make_folder(jobs->options.job_folders), "make the folder", jobs->options.job_folders, err));
  TRY(store_requeue(jobs->store, true, err));
  return ticker_start(&jobs->janitor, 1, queue_tidy, jobs, err);
}

fembem_status queue_open(const queue_options *options, queue **out, fembem_error *err) {
  queue *jobs = *out = malloc(sizeof *jobs);
  if (!jobs) return fail_no_memory(err);
  *jobs = (queue){.options = *options,
                  .turns = PTHREAD_MUTEX_INITIALIZER,
                  .work_arrived = PTHREAD_COND_INITIALIZER,
                  .list = PTHREAD_MUTEX_INITIALIZER,
                  .tidying = PTHREAD_MUTEX_INITIALIZER};
  const fembem_status status = start(jobs, err);
  if (status != FEMBEM_OK) {
    queue_close(jobs);
    *out = NULL;
  }
  return status;
}

void queue_stop(queue *jobs) {
  jobs->stopped = true;
  LOCK(&jobs->turns);
  for (task *work = jobs->under_way; work; work = work->next) work->abandoned = true;
  pthread_cond_broadcast(&jobs->work_arrived);
  fembem_error err;
  if (store_requeue(jobs->store, false, &err) != FEMBEM_OK) log_line("%s", err.message);
}

void queue_close(queue *jobs) {
  if (!jobs) return;
  ticker_stop(&jobs->janitor);
  if (queue_holds_previews(jobs)) files_remove(jobs->options.job_folders);
  store_close(jobs->store);
  free(jobs);
}

fembem_status queue_add(queue *jobs, const new_job *job, job_id *id, admission *outcome, fembem_error *err) {
  if (!secret_create(id->text, ID_DIGITS)) return fail(err, FEMBEM_FAILED, "the system gives no random numbers");
  if (queue_holds_previews(jobs)) id->text[0] = PREVIEW_MARK;
  TRY(store_add(jobs->store, job, jobs->options.most_queued, id, outcome, err));
  LOCK(&jobs->turns);
  pthread_cond_broadcast(&jobs->work_arrived);
  return FEMBEM_OK;
}

static double progress_under_way(queue *jobs, const char *id) {
  LOCK(&jobs->list);
  const task_record *any = NULL;
  double sum = 0;
  for (const task *work = jobs->under_way; work; work = work->next)
    if (strcmp(work->record.job.text, id) == 0) {
      any = &work->record;
      sum += work->progress;
    }
  return any && any->points ? (any->points_done + sum) / any->points : sum;
}

static void add_progress(job_record *record, double under_way) {
  if (record->status == JOB_RUNNING) record->progress = fmin(fmax(record->progress, under_way), 1);
}

fembem_status queue_get(queue *jobs, const char *id, arena *pool, job_record *record, fembem_error *err) {
  /* In this order a task that ends in between is not missed, so progress never falls. */
  const double under_way = progress_under_way(jobs, id);
  TRY(store_get(jobs->store, id, pool, record, err));
  add_progress(record, under_way);
  return FEMBEM_OK;
}

fembem_status queue_get_files(queue *jobs, const char *id, arena *pool, const char **files, fembem_error *err) {
  return store_get_files(jobs->store, id, pool, files, err);
}

fembem_status queue_get_source(queue *jobs, const char *id, arena *pool, job_source *source, fembem_error *err) {
  source->limits = *jobs->options.limits;
  return store_get_source(jobs->store, id, pool, source, err);
}

fembem_status queue_list(queue *jobs, const job_filter *filter, arena *pool, job_record *records, int *count,
                         fembem_error *err) {
  TRY(store_list(jobs->store, filter, pool, records, count, err));
  for (int i = 0; i < *count; i++)
    if (records[i].status == JOB_RUNNING) add_progress(&records[i], progress_under_way(jobs, records[i].id.text));
  return FEMBEM_OK;
}

void queue_report_end(queue *jobs, const char *id, job_status status, const char *cause) {
  jobs->ended[status]++;
  jobs->options.changed(jobs->options.context, id);
  SCRATCH(scratch);
  job_record job;
  if (store_get(jobs->store, id, &scratch, &job, NULL) != FEMBEM_OK || !job.sequence) return;
  log_line("job %s %s %.3fs \"%.200s\"%s%s", id, job_status_names[status],
           job.started ? 1e-3 * (double)(job.finished - job.started) : 0, job.name, cause ? ": " : "",
           cause ? cause : "");
}

static void abandon_tasks(queue *jobs, const char *id) {
  LOCK(&jobs->turns);
  for (task *work = jobs->under_way; work; work = work->next)
    if (strcmp(work->record.job.text, id) == 0) work->abandoned = true;
}

/* A write that meets a full disk frees the store's reserve, so these two try a second time. */

fembem_status queue_cancel(queue *jobs, const char *id, fembem_error *err) {
  bool changed;
  if (store_end(jobs->store, id, JOB_CANCELLED, NULL, &changed, err) != FEMBEM_OK)
    TRY(store_end(jobs->store, id, JOB_CANCELLED, NULL, &changed, err));
  if (!changed) return FEMBEM_OK;
  abandon_tasks(jobs, id);
  queue_report_end(jobs, id, JOB_CANCELLED, NULL);
  return FEMBEM_OK;
}

fembem_status queue_delete(queue *jobs, const char *id, fembem_error *err) {
  if (store_delete(jobs->store, id, err) != FEMBEM_OK) TRY(store_delete(jobs->store, id, err));
  abandon_tasks(jobs, id);
  jobs->options.changed(jobs->options.context, id);
  queue_remove_leftovers(jobs);
  return FEMBEM_OK;
}

fembem_status queue_measure(queue *jobs, queue_figures *figures, fembem_error *err) {
  TRY(store_count(jobs->store, figures->stored, err));
  for (int i = 0; i < JOB_STATUS_COUNT; i++) figures->ended[i] = jobs->ended[i];
  LOCK(&jobs->list);
  figures->tasks = 0;
  for (const task *work = jobs->under_way; work; work = work->next) figures->tasks++;
  return FEMBEM_OK;
}
