/* A job's document, the list, cancelling and deleting. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "server/base/clock.h"
#include "server/http/download.h"
#include "server/http/routes/routes.h"

enum { PAGE_SIZE = 50, LARGEST_PAGE = 1000 };

bool read_wait(request *call) {
  const char *text = request_parameter(call, "wait");
  if (!text) return true;
  char *end;
  const double seconds = strtod(text, &end);
  if (end == text || *end || !isfinite(seconds) || seconds < 0)
    reject(call, 400, "usage", "wait is \"%.100s\"; it must be a number of seconds, such as ?wait=60", text);
  call->wait_until = clock_seconds() + seconds;
  return !call->status;
}

static bool begin_document(request *call, json_writer *json, const job_record *job) {
  const char *files = NULL;
  fembem_error err;
  queue *jobs = queue_of(call->server, call->id);
  if (job->status == JOB_SUCCEEDED &&
      reject_failure(call, queue_get_files(jobs, call->id, &call->memory, &files, &err), &err))
    return false;
  if (!files) files = "[]";
  json_begin_object(json, NULL);
  write_job_entry(json, job);
  json_raw(json, "files", files, strlen(files));
  return true;
}

static void answer_document(request *call, unsigned status, const job_record *job) {
  SCOPED(sink_free) sink text = {0};
  json_writer json = {.out = &text, .indented_levels = 1};
  if (!begin_document(call, &json, job)) return;
  json_end_object(&json);
  sink_text(&text, "\n");
  answer_text(call, status, "application/json", &text);
}

/* The result may be large, so it goes from its file into the middle of the document. */
static void answer_with_result(request *call, const job_record *job) {
  SCOPED(sink_free) sink text = {0};
  json_writer json = {.out = &text, .indented_levels = 1};
  if (!begin_document(call, &json, job)) return;
  json_raw(&json, "result", "", 0);

  const file_path folder = queue_folder(queue_of(call->server, call->id), call->id);
  const int file = open(path_join(folder.text, "result.json").text, O_RDONLY | O_CLOEXEC);
  fembem_error err;
  if (reject_failure(call, files_status(file < 0 ? errno : 0, "read", "result.json", &err), &err)) return;
  answer_download(
      call, 200,
      &(download){.type = "application/json", .compressible = true, .text = &text, .file = file, .tail = "}\n"});
}

static bool may_wait(const request *call) {
  return clock_seconds() < call->wait_until && !call->waiter.hung_up && !call->server->stopping;
}

void answer_job(request *call) {
  waiter_list *waiters = &call->server->waiters;
  const unsigned version = waiters_version(waiters, call->id);
  job_record job;
  if (!find_job(call, &job)) return;
  if (!job_has_ended(job.status) && may_wait(call)) {
    arena_release(&call->memory, (void *)job.name); /* a long wait may come here often */
    call->parked = waiters_park(waiters, &call->waiter, call->connection, call->id, version, call->wait_until);
    return;
  }

  const bool waited = call->wait_until > 0, submitted = strcmp(call->method, "POST") == 0;
  if (waited && job.status == JOB_SUCCEEDED)
    answer_with_result(call, &job);
  else
    answer_document(call, (waited ? job_has_ended(job.status) : !submitted) ? 200 : 202, &job);
  if (submitted) answer_location(call, text_format(&call->memory, "/v1/jobs/%s", call->id));
}

void get_job(request *call) {
  if (read_wait(call)) call->step = answer_job;
}

/* Leaves *value as it is if the query has no such parameter. */
static bool read_count(request *call, const char *name, int64_t most, int64_t *value) {
  const char *text = request_parameter(call, name);
  if (!text || !*text) return true;
  char *end;
  *value = strtoll(text, &end, 10);
  return !*end && *value >= 1 && *value <= most;
}

static bool read_filter(request *call, job_filter *filter) {
  const char *status = request_parameter(call, "status");
  int64_t limit = PAGE_SIZE;
  job_status known;
  *filter = (job_filter){.status = status && *status ? status : NULL, .before = INT64_MAX};
  if (filter->status && !job_status_named(status, &known))
    reject(call, 400, "usage", "status must be queued, running, succeeded, failed or cancelled");
  else if (!read_count(call, "limit", LARGEST_PAGE, &limit))
    reject(call, 400, "usage", "limit must be a whole number from 1 to %d", LARGEST_PAGE);
  else if (!read_count(call, "cursor", INT64_MAX, &filter->before))
    reject(call, 400, "usage", "cursor must be the \"next\" of an earlier page");
  else
    filter->limit = (int)limit;
  return !call->status;
}

void list_jobs(request *call) {
  job_filter filter;
  if (!read_filter(call, &filter)) return;
  const int page = filter.limit++; /* one more shows whether there is a next page */
  job_record *jobs = ARRAY(&call->memory, job_record, filter.limit);
  if (!jobs) return reject_for_memory(call);
  int count;
  fembem_error err;
  if (reject_failure(call, queue_list(call->server->jobs, &filter, &call->memory, jobs, &count, &err), &err)) return;

  SCOPED(sink_free) sink text = {0};
  json_writer json = {.out = &text, .indented_levels = 2};
  json_begin_object(&json, NULL);
  json_begin_array(&json, "jobs");
  for (int i = 0; i < count && i < page; i++) {
    json_begin_object(&json, NULL);
    write_job_entry(&json, &jobs[i]);
    json_end_object(&json);
  }
  json_end_array(&json);
  json_string(&json, "next",
              count > page ? text_format(&call->memory, "%lld", (long long)jobs[page - 1].sequence) : NULL);
  json_end_object(&json);
  sink_text(&text, "\n");
  answer_text(call, 200, "application/json", &text);
}

void cancel_job(request *call) {
  fembem_error err;
  job_record job;
  if (reject_failure(call, queue_cancel(queue_of(call->server, call->id), call->id, &err), &err)) return;
  if (!find_job(call, &job)) return;
  if (job.status == JOB_CANCELLED)
    answer_document(call, 200, &job);
  else
    reject(call, 409, "already-ended", "the job has %s already", job_status_names[job.status]);
}

void delete_job(request *call) {
  fembem_error err;
  job_record job;
  if (!find_job(call, &job)) return;
  if (reject_failure(call, queue_delete(queue_of(call->server, call->id), call->id, &err), &err)) return;
  answer_text(call, 204, NULL, &(sink){0});
}
