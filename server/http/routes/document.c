/* Finding the job that a request names, and describing it. */
#include "server/base/clock.h"
#include "server/http/routes/routes.h"

queue *queue_of(const http_server *server, const char *id) {
  return id[0] == PREVIEW_MARK ? server->previews : server->jobs;
}

static bool reject_unknown(request *call) {
  reject(call, 404, "not-found", "there is no job %.200s", call->id);
  return false;
}

bool find_job(request *call, job_record *job) {
  fembem_error err;
  if (reject_failure(call, queue_get(queue_of(call->server, call->id), call->id, &call->memory, job, &err), &err))
    return false;
  return job->sequence || reject_unknown(call);
}

bool find_succeeded_job(request *call, job_record *job) {
  if (find_job(call, job) && job->status != JOB_SUCCEEDED)
    reject(call, 409, "not-succeeded", "the job's status is \"%s\"; it has files once it has succeeded",
           job_status_names[job->status]);
  return !call->status;
}

bool find_job_source(request *call, job_source *source) {
  fembem_error err;
  queue *jobs = queue_of(call->server, call->id);
  if (reject_failure(call, queue_get_source(jobs, call->id, &call->memory, source, &err), &err)) return false;
  return source->text || reject_unknown(call);
}

static void write_date(json_writer *json, const char *key, int64_t date) {
  if (date)
    json_string(json, key, clock_date_text(date).text);
  else
    json_null(json, key);
}

void write_job_entry(json_writer *json, const job_record *job) {
  json_string(json, "id", job->id.text);
  json_string(json, "name", job->name);
  json_string(json, "status", job_status_names[job->status]);
  json_number(json, "progress", job->progress);
  if (job->id.text[0] == PREVIEW_MARK) json_bool(json, "preview", true);
  if (job->points > 0) {
    json_begin_object(json, "points");
    json_number(json, "total", job->points);
    json_number(json, "done", job->points_done);
    json_end_object(json);
  }
  write_date(json, "created", job->created);
  write_date(json, "started", job->started);
  write_date(json, "finished", job->finished);
  if (job->error)
    json_raw(json, "error", job->error, strlen(job->error));
  else
    json_null(json, "error");
}
