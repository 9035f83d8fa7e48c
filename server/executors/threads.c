/* Runs tasks on worker threads. */
#include <malloc.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/executors/executor.h"

/* A smaller run is over before more threads have paid for their start. */
static const double LARGE_RUN_BYTES = 32e6;
/* Answering clients comes before solving. */
enum { WORKER_NICENESS = 5 };

typedef struct {
  executor base;
  queue *jobs;
  claim_kind kind;
  machine *host;
  int count;
  pthread_t threads[];
} worker_pool;

typedef struct {
  task *work;
  machine *host;
  seat seat;
} running_task;

static bool report_progress(void *context, double fraction) {
  running_task *run = context;
  run->work->progress = fraction;
  return machine_wait_for_core(run->host, &run->seat);
}

static fembem_status reserve_memory(void *context, double bytes, fembem_error *err) {
  running_task *run = context;
  if (machine_wait_for_memory(run->host, &run->seat, bytes)) return FEMBEM_OK;
  return fail(err, FEMBEM_CANCELLED, "the run was cancelled");
}

static fembem_status solve(running_task *run, const run_plan *plan, fault_list *faults) {
  const task_record *record = &run->work->record;
  const file_path folder = queue_folder(run->work->owner, record->job.text);
  const bool preview = queue_holds_previews(run->work->owner);
  const run_options options = {.folder = folder.text,
                               .preview = preview,
                               .durable = !preview,
                               .threads = run->seat.threads,
                               .share = &run->seat.share,
                               .progress = report_progress,
                               .reserve = reserve_memory,
                               .context = run};
  if (record->points > 0 && record->point == WHOLE_JOB) return run_collect(plan, &options, faults);

  /* The mesh takes memory before the solver asks for any. A run that is above the limit will be refused soon. */
  const double estimate = run_plan_outline(plan)->bytes, most = run->host->memory;
  fembem_error err;
  TRY(faults_take(faults, reserve_memory(run, most > 0 && estimate > most ? 0 : estimate, &err), &err));
  if (record->points > 0) return run_point(plan, record->point, &options, faults);
  files_remove(folder.text); /* what an earlier try has left */
  return run_job(plan, &options, faults);
}

static void run_task(const worker_pool *pool, task *work, const run_plan *plan, fault_list *faults) {
  const bool is_large = run_plan_outline(plan)->bytes >= LARGE_RUN_BYTES;
  running_task run = {.work = work,
                      .host = pool->host,
                      .seat = {.urgent = queue_holds_previews(pool->jobs),
                               .threads = is_large ? pool->host->cores : 1,
                               .abandoned = &work->abandoned}};
  machine_enter(pool->host, &run.seat);
  solve(&run, plan, faults);
  if (run.seat.bytes >= LARGE_RUN_BYTES) malloc_trim(0); /* the next run may be on another thread's heap */
  machine_leave(pool->host, &run.seat);
}

static void *work_until_stopped(void *argument) {
  const worker_pool *pool = argument;
  if (!queue_holds_previews(pool->jobs)) /* on Linux a priority belongs to a thread, and to those that it starts */
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + WORKER_NICENESS);
  SCOPED(loaded_job_free) loaded_job job = {0}; /* kept from one point of a sweep to the next */
  for (task *work; (work = task_wait(pool->jobs, pool->kind));) {
    SCOPED(faults_free) fault_list faults = {0};
    if (task_load(work, &job, &faults) == FEMBEM_OK) run_task(pool, work, job.plan, &faults);
    if (work->record.point == WHOLE_JOB) loaded_job_free(&job);
    task_finish(work, &faults);
  }
  return NULL;
}

static void join_workers(executor *self) {
  worker_pool *pool = (worker_pool *)self;
  for (int i = 0; i < pool->count; i++) pthread_join(pool->threads[i], NULL);
  free(pool);
}

fembem_status threads_start(queue *jobs, claim_kind kind, int workers, machine *host, executor **out,
                            fembem_error *err) {
  worker_pool *pool = malloc(sizeof *pool + workers * sizeof(pthread_t));
  if (!pool) return fail_no_memory(err);
  *pool = (worker_pool){.base = {join_workers}, .jobs = jobs, .kind = kind, .host = host};
  *out = &pool->base;
  for (; pool->count < workers; pool->count++)
    if (pthread_create(&pool->threads[pool->count], NULL, work_until_stopped, pool) != 0)
      return fail(err, FEMBEM_FAILED, "cannot start %d workers", workers);
  return FEMBEM_OK;
}
