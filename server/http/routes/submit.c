/* The routes that take a job. */
#include <stdlib.h>

#include "api/base/text.h"
#include "server/base/clock.h"
#include "server/http/routes/routes.h"

enum { LONGEST_KEY = 255, LONGEST_NAME = 1000 };
static const double MOST_NODES_CHECKED = 30000, MOST_SECONDS_CHECKED = 2;

typedef struct {
  arena *pool;
  const char **items;
  int count;
} setting_list;

/* In a query + is a space, as clients' encoders expect. But a number from printf, such as 1e+06, can mean only that. */
static const char *mend_exponent(const char *setting, arena *pool) {
  const char *value = strchr(setting, '='), *space = strchr(setting, ' ');
  if (!value || !space || space < value || (space[-1] != 'e' && space[-1] != 'E')) return setting;
  const char *mended = text_format(pool, "%.*s+%s", (int)(space - setting), setting, space + 1);
  char *end = NULL;
  if (!pool->failed) (void)strtod(mended + (value - setting) + 1, &end);
  return end && !*end ? mended : setting;
}

static enum MHD_Result take_setting(void *context, enum MHD_ValueKind kind, const char *key, const char *value) {
  (void)kind;
  setting_list *list = context;
  if (strcmp(key, "set") == 0) list->items[list->count++] = mend_exponent(value ? value : "", list->pool);
  return MHD_YES;
}

static bool read_source(request *call, job_source *source) {
  const int parameters = MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, NULL, NULL);
  setting_list settings = {.pool = &call->memory, .items = ARRAY(&call->memory, const char *, parameters)};
  if (settings.items) MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, take_setting, &settings);
  *source =
      (job_source){.settings = settings.items, .setting_count = settings.count, .limits = call->server->config->limits};
  return upload_end(call, source);
}

static bool read_plan(request *call, const job_source *source, run_plan **plan) {
  SCOPED(faults_free) fault_list faults = {0};
  if (run_plan_create(source, plan, &faults) != FEMBEM_OK) reject_faults(call, &faults);
  return !call->status;
}

static bool has_time_left(void *deadline, double fraction) {
  (void)fraction;
  return clock_seconds() < *(const double *)deadline;
}

/* A small job is meshed at once, so that the faults which need a mesh are refusals too, and do not wait in the queue.
 * A preview runs at once anyway, and a sweep's points fail one by one. */
static bool passes_check(request *call, const queue *jobs, const run_plan *plan) {
  const run_outline *outline = run_plan_outline(plan);
  if (queue_holds_previews(jobs) || outline->sweep_points || outline->nodes > MOST_NODES_CHECKED) return true;
  SCOPED(faults_free) fault_list faults = {0};
  double deadline = clock_seconds() + MOST_SECONDS_CHECKED;
  run_check(plan, &(run_options){.progress = has_time_left, .context = &deadline}, &faults);
  if (faults.kind == FAULT_INVALID_JOB || faults.kind == FAULT_LIMIT || faults.kind == FAULT_NOT_UNIQUE)
    reject_faults(call, &faults);
  return !call->status;
}

static queue *read_queue(request *call) {
  const char *preview = request_parameter(call, "preview");
  if (!preview || strcmp(preview, "false") == 0) return call->server->jobs;
  if (strcmp(preview, "true") == 0) return call->server->previews;
  reject(call, 400, "usage", "preview must be true or false");
  return NULL;
}

static bool read_key(request *call, const char **key) {
  *key = request_header(call, "Idempotency-Key");
  if (*key && (!**key || strlen(*key) > LONGEST_KEY))
    reject(call, 400, "usage", "an Idempotency-Key must have 1 to %d characters", LONGEST_KEY);
  return !call->status;
}

/* For lists; cut between characters. */
static const char *short_name(arena *pool, const char *name) {
  size_t size = strnlen(name, LONGEST_NAME);
  while (size > 0 && (name[size] & 0xc0) == 0x80) size--;
  return text_format(pool, "%.*s", (int)size, name);
}

static void add_job(request *call, queue *jobs, const new_job *job) {
  job_id *id = ARRAY(&call->memory, job_id, 1);
  admission outcome;
  fembem_error err;
  if (call->memory.failed) return reject_for_memory(call);
  if (reject_failure(call, queue_add(jobs, job, id, &outcome, &err), &err)) return;
  if (outcome == KEY_TAKEN) {
    reject(call, 422, "idempotency-key-reused", "this Idempotency-Key came with another job before, now job %s",
           id->text);
  } else if (outcome == QUEUE_FULL) {
    if (queue_holds_previews(jobs))
      reject(call, 429, "queue-full", "too many previews are waiting");
    else
      reject(call, 429, "queue-full", "the queue is at its limit of %d jobs; --max-queue raises it",
             call->server->config->most_queued);
    answer_header(call, "Retry-After", "5");
  } else {
    call->id = id->text;
    call->step = answer_job;
  }
}

void submit_job(request *call) {
  job_source source;
  new_job job = {.source = &source};
  SCOPED(run_plan_release) run_plan *plan = NULL;
  queue *jobs = read_queue(call);
  if (jobs && read_wait(call) && read_key(call, &job.idempotency_key) && read_source(call, &source) &&
      read_plan(call, &source, &plan) && passes_check(call, jobs, plan)) {
    job.name = short_name(&call->memory, run_plan_outline(plan)->name);
    job.points = run_plan_outline(plan)->sweep_points;
    add_job(call, jobs, &job);
  }
  upload_free(call); /* it is stored, and the client may wait for long */
}

static bool keep_checking(void *context, double fraction) {
  (void)fraction;
  return request_is_wanted(context);
}

void check_job(request *call) {
  job_source source;
  SCOPED(run_plan_release) run_plan *plan = NULL;
  if (!read_source(call, &source) || !read_plan(call, &source, &plan)) return;
  SCOPED(faults_free) fault_list faults = {0};
  SCOPED(sink_free) sink text = {0};
  if (run_check(plan, &(run_options){.progress = keep_checking, .context = call, .result = &text}, &faults) ==
      FEMBEM_OK)
    answer_text(call, 200, "application/json", &text);
  else if (call->server->stopping)
    reject_for_stop(call);
  else
    reject_faults(call, &faults);
}
