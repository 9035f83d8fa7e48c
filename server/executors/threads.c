/* Runs tasks in the daemon. A worker is a permit to solve, which several threads share: while one waits for its files
 * to reach the disk, the next is solving already. */
#include <malloc.h>
#include <semaphore.h>
#include <stdlib.h>

#include "server/executors/executor.h"

/* A smaller run is over before more threads have paid for their start. */
static const double LARGE_RUN_BYTES = 32e6;
enum { THREADS_A_WORKER = 3, KEPT_HEAP_BYTES = 16 << 20 };

typedef struct {
  executor base;
  queue *jobs;
  claim_kind kind;
  machine *host;
  sem_t permits;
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
  const run_options options = {.folder = folder.text,
                               .preview = queue_holds_previews(run->work->owner),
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

/* False once the queue has stopped. */
static bool take_turn(worker_pool *pool, loaded_job *job) {
  SCOPED(faults_free) fault_list faults = {0};
  while (sem_wait(&pool->permits) != 0) continue;
  task *work = task_wait(pool->jobs, pool->kind);
  if (work && task_load(work, job, &faults) == FEMBEM_OK) run_task(pool, work, job->plan, &faults);
  sem_post(&pool->permits);
  if (!work) return false;

  if (work->record.point == WHOLE_JOB) loaded_job_free(job);
  if (!faults.kind && !queue_holds_previews(pool->jobs))
    task_sync_files(queue_folder(pool->jobs, work->record.job.text).text, work->record.point, &faults);
  task_finish(work, &faults);
  return true;
}

static void *work_until_stopped(void *pool) {
  SCOPED(loaded_job_free) loaded_job job = {0}; /* kept from one point of a sweep to the next */
  while (take_turn(pool, &job)) continue;
  return NULL;
}

static void join_workers(executor *self) {
  worker_pool *pool = (worker_pool *)self;
  for (int i = 0; i < pool->count; i++) pthread_join(pool->threads[i], NULL);
  free(pool);
}

fembem_status threads_start(queue *jobs, claim_kind kind, int workers, machine *host, executor **out,
                            fembem_error *err) {
  const int threads = THREADS_A_WORKER * workers;
  /* Small jobs would spend a sixth of their time on fresh pages if the heap gave them back after each. */
  mallopt(M_MMAP_THRESHOLD, KEPT_HEAP_BYTES);
  mallopt(M_TRIM_THRESHOLD, KEPT_HEAP_BYTES);
  worker_pool *pool = malloc(sizeof *pool + threads * sizeof(pthread_t));
  if (!pool) return fail_no_memory(err);
  *pool = (worker_pool){.base = {join_workers}, .jobs = jobs, .kind = kind, .host = host};
  sem_init(&pool->permits, 0, workers);
  *out = &pool->base;
  for (; pool->count < threads; pool->count++)
    if (pthread_create(&pool->threads[pool->count], NULL, work_until_stopped, pool) != 0)
      return fail(err, FEMBEM_FAILED, "cannot start %d workers", workers);
  return FEMBEM_OK;
}
