/* A daemon that dies cannot say which of its tasks was the cause, so all that ran get the blame. A task's last try runs
 * alone, and only a crash then can fail it. That way the neighbours of a fatal job always get through. */
#include "server/queue/state.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/lock.h"
#include "server/base/log.h"
#include "server/base/media.h"

enum { MOST_TRIES = 3 };
static const double RETRY_SECONDS = 0.5; /* when the store cannot be written */

static bool is_last_try(const task *work) { return work->record.crashes >= MOST_TRIES - 1; }

static void enter(queue *jobs, task *work) {
  LOCK(&jobs->list);
  work->owner = jobs;
  work->next = jobs->under_way;
  jobs->under_way = work;
}

static void leave(queue *jobs, task *work) {
  LOCK(&jobs->list);
  for (task **link = &jobs->under_way; *link;) {
    task *other = *link;
    if (strcmp(other->record.job.text, work->record.job.text) == 0) other->record.points_done++;
    if (other == work)
      *link = other->next;
    else
      link = &other->next;
  }
}

/* With jobs->turns held. A last try waits until nothing else runs, and then nothing else starts. */
static fembem_status claim(queue *jobs, claim_kind kind, task **out) {
  *out = NULL;
  const bool must_share = kind == CLAIM_ANY && jobs->under_way;
  if (jobs->stopped || (must_share && is_last_try(jobs->under_way))) return FEMBEM_OK;
  task *work = calloc(1, sizeof *work);
  if (!work) return FEMBEM_NO_MEMORY;
  bool found;
  const fembem_status status =
      store_claim(jobs->store, kind, must_share ? MOST_TRIES - 2 : INT_MAX, &work->record, &found, NULL);
  if (status == FEMBEM_OK && found)
    enter(jobs, *out = work);
  else
    free(work);
  return status;
}

static task *wait_for_claim(queue *jobs, claim_kind kind) {
  LOCK(&jobs->turns);
  while (!jobs->stopped) {
    task *work;
    if (claim(jobs, kind, &work) != FEMBEM_OK)
      clock_wait(&jobs->work_arrived, &jobs->turns, RETRY_SECONDS);
    else if (work)
      return work;
    else
      pthread_cond_wait(&jobs->work_arrived, &jobs->turns);
  }
  return NULL;
}

static void give_up(task *work) {
  SCOPED(faults_free) fault_list faults = {0};
  faults_add(&faults, FAULT_FAILED, "",
             "the daemon went down %d times while this ran, the last time with no other job running, so it is not "
             "tried again; a lack of memory is the usual cause",
             MOST_TRIES);
  task_finish(work, &faults);
}

task *task_wait(queue *jobs, claim_kind kind) {
  task *work;
  while ((work = wait_for_claim(jobs, kind)) && work->record.crashes >= MOST_TRIES) give_up(work);
  if (work) jobs->options.changed(jobs->options.context, work->record.job.text);
  return work;
}

task *task_take_away(queue *jobs) {
  LOCK(&jobs->turns);
  task *work;
  claim(jobs, CLAIM_AWAY, &work);
  return work;
}

void task_begin(task *work) {
  queue *jobs = work->owner;
  store_mark_running(jobs->store, work->record.job.text, NULL);
  jobs->options.changed(jobs->options.context, work->record.job.text);
}

/* Stores the outcome and frees the task. An outcome must not be lost, so it waits for a store that cannot be written.
 * True if the job has ended by it. */
static bool commit(task *work, job_status status, const char *report) {
  queue *jobs = work->owner;
  const task_record *record = &work->record;
  LOCK(&jobs->turns);
  bool ended = false;
  for (int tries = 0; !work->abandoned; tries++) {
    fembem_error err;
    if ((record->point == WHOLE_JOB ? store_end(jobs->store, record->job.text, status, report, &ended, &err)
                                    : store_end_point(jobs->store, record->job.text, record->point, &err)) == FEMBEM_OK)
      break;
    ended = false;
    if (tries == 1) log_line("job %s waits to be stored: %s", record->job.text, err.message);
    if (tries > 0) clock_wait(&jobs->work_arrived, &jobs->turns, RETRY_SECONDS);
  }
  leave(jobs, work);
  free(work);
  pthread_cond_broadcast(&jobs->work_arrived);
  return ended;
}

static fembem_status list_file(void *context, const char *name, size_t size, fembem_error *err) {
  json_writer *json = context;
  json_begin_object(json, NULL);
  json_string(json, "name", name);
  json_number(json, "bytes", (double)size);
  json_string(json, "type", media_of(name)->type);
  json_end_object(json);
  return json->out->failed ? fail_no_memory(err) : FEMBEM_OK;
}

static fembem_status list_files(const char *folder, sink *out, fault_list *faults) {
  json_writer json = {.out = out};
  fembem_error err;
  json_begin_array(&json, NULL);
  TRY(storage_fault(faults, files_walk(folder, list_file, &json, &err), &err));
  json_end_array(&json);
  return out->failed ? storage_fault(faults, fail_no_memory(&err), &err) : FEMBEM_OK;
}

file_path task_notes_folder(const task *work) {
  return path_join(queue_folder(work->owner, work->record.job.text).text, ".notes");
}

static void finish_job(task *work, const fault_list *faults) {
  queue *jobs = work->owner;
  const job_id id = work->record.job;
  SCOPED(faults_free) fault_list listing_faults = {0};
  SCOPED(sink_free) sink report = {0};
  if (!faults->kind && list_files(queue_folder(jobs, id.text).text, &report, &listing_faults) != FEMBEM_OK)
    faults = &listing_faults;
  if (faults->kind) {
    report.size = 0;
    faults_write_json(faults, &report);
  }
  const job_status status = faults->kind ? JOB_FAILED : JOB_SUCCEEDED;
  const file_path notes = task_notes_folder(work);
  if (!commit(work, status, report.failed ? NULL : sink_string(&report))) return;
  queue_report_end(jobs, id.text, status, faults->count ? faults->items[0].detail : NULL);
  files_remove(notes.text);
}

static void finish_point(task *work, const fault_list *faults) {
  SCOPED(faults_free) fault_list ignored = {0}; /* a point that leaves no files counts as failed anyway */
  if (faults->kind)
    run_point_failed(queue_folder(work->owner, work->record.job.text).text, work->record.point, faults, &ignored);
  commit(work, JOB_RUNNING, NULL);
}

void task_finish(task *work, const fault_list *faults) {
  if (work->abandoned)
    commit(work, JOB_CANCELLED, NULL);
  else if (work->record.point == WHOLE_JOB)
    finish_job(work, faults);
  else
    finish_point(work, faults);
}

fembem_status storage_fault(fault_list *faults, fembem_status status, const fembem_error *err) {
  if (status == FEMBEM_OK) return FEMBEM_OK;
  return faults_add(faults, status == FEMBEM_NO_MEMORY ? FAULT_NO_MEMORY : FAULT_STORAGE, "", "%s", err->message);
}

fembem_status task_sync_files(const char *job_folder, int point, fault_list *faults) {
  char name[32] = ".";
  if (point != WHOLE_JOB) snprintf(name, sizeof name, "point-%d", point);
  fembem_error err;
  return storage_fault(
      faults, files_status(files_sync(path_join(job_folder, name).text), "write", "the job's files", &err), &err);
}

void loaded_job_free(loaded_job *job) {
  run_plan_free(job->plan);
  arena_free(&job->memory);
  *job = (loaded_job){0};
}

fembem_status task_load(const task *work, loaded_job *job, fault_list *faults) {
  if (job->plan && strcmp(job->id.text, work->record.job.text) == 0) return FEMBEM_OK;
  loaded_job_free(job);
  job->id = work->record.job;
  fembem_error err;
  TRY(storage_fault(faults, queue_get_source(work->owner, job->id.text, &job->memory, &job->source, &err), &err));
  if (!job->source.text) return faults_add(faults, FAULT_CANCELLED, "", "the job was deleted");
  return run_plan_create(&job->source, &job->plan, faults);
}
