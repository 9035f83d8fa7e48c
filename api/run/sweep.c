#include "api/run/sweep.h"

#include <pthread.h>

#include "api/base/text.h"
#include "solver/base/parallel.h"

void point_outcome_free(point_outcome *outcome) {
  sink_free(&outcome->result);
  sink_free(&outcome->scalars);
  sink_free(&outcome->error);
}

static fembem_status write_error(const char *path, const fault_list *cause, fault_list *faults) {
  SCOPED(folder_release) output_folder *folder = NULL;
  TRY(folder_create(&(folder_settings){.path = path, .role = FOLDER_OF_POINT}, &folder, faults));
  sink *file = folder_open(folder, "error.json");
  faults_write_json(cause, file);
  fembem_error err;
  return folder_finish(folder, faults_take(faults, folder_close(folder, file, &err), &err), faults);
}

fembem_status run_point_failed(const char *folder, int point, const fault_list *cause, fault_list *faults) {
  SCRATCH(scratch);
  const char *path = text_format(&scratch, "%s/point-%d", folder, point);
  return scratch.failed ? faults_no_memory(faults) : write_error(path, cause, faults);
}

fembem_status run_point(const run_plan *plan, int point, const run_options *options, fault_list *faults) {
  SCRATCH(scratch);
  run_options own = *options;
  own.folder = text_format(&scratch, "%s/point-%d", options->folder, point);
  if (scratch.failed) return faults_no_memory(faults);
  const fembem_status status = solve_into_folder(plan, point, &own, NULL, faults);
  SCOPED(faults_free) fault_list unrecorded = {0}; /* The point then counts as failed for an unknown cause. */
  if (status != FEMBEM_OK && status != FEMBEM_CANCELLED) write_error(own.folder, faults, &unrecorded);
  return status;
}

/* ---- All points, side by side ---- */

typedef struct {
  const run_plan *plan;
  const run_options *options;
  point_store store;
  int threads_of_point;
  pthread_mutex_t lock; /* over what follows, and the caller's progress callback */
  double points_done;
  bool stopped;
  fault_list *faults; /* gets what stops the whole sweep */
} sweep_run;

typedef struct {
  sweep_run *sweep;
  double fraction;
} point_run;

static bool point_progress(void *context, double fraction) {
  point_run *point = context;
  sweep_run *sweep = point->sweep;
  const run_options *options = sweep->options;
  pthread_mutex_lock(&sweep->lock);
  sweep->points_done += fraction - point->fraction;
  point->fraction = fraction;
  if (!sweep->stopped && options->progress &&
      !options->progress(options->context, fmin(1, sweep->points_done / sweep->plan->study.point_count))) {
    sweep->stopped = true;
    faults_add(sweep->faults, FAULT_CANCELLED, "", "the run was cancelled");
  }
  const bool go_on = !sweep->stopped;
  pthread_mutex_unlock(&sweep->lock);
  return go_on;
}

static fembem_status point_reserve(void *context, double bytes, fembem_error *err) {
  const run_options *options = ((point_run *)context)->sweep->options;
  return options->reserve ? options->reserve(options->context, bytes, err) : FEMBEM_OK;
}

/* A full disk is not the fault of one point. */
static void stop_for_storage(sweep_run *sweep, const fault_list *faults) {
  pthread_mutex_lock(&sweep->lock);
  if (!sweep->stopped) faults_add(sweep->faults, FAULT_STORAGE, "", "%s", faults->count ? faults->items[0].detail : "");
  sweep->stopped = true;
  pthread_mutex_unlock(&sweep->lock);
}

static void point_task(void *context, int index, int thread) {
  (void)thread;
  sweep_run *sweep = context;
  point_run point = {.sweep = sweep};
  if (!point_progress(&point, 0)) return;
  run_options options = {.folder = sweep->store.path,
                         .preview = sweep->options->preview,
                         .threads = sweep->threads_of_point,
                         .progress = point_progress,
                         .reserve = point_reserve,
                         .context = &point};
  SCOPED(faults_free) fault_list faults = {0};
  if (options.folder) {
    run_point(sweep->plan, index, &options, &faults);
  } else {
    point_outcome *outcome = &sweep->store.outcomes[index];
    options.result = &outcome->result;
    if (solve_into_folder(sweep->plan, index, &options, &outcome->scalars, &faults) != FEMBEM_OK)
      faults_write_json(&faults, &outcome->error);
  }
  if (faults.kind == FAULT_STORAGE) stop_for_storage(sweep, &faults);
  point_progress(&point, 1);
}

/* As many as there are threads, points and memory for. */
static int points_at_once(const run_plan *plan, int threads) {
  const double memory = plan->source.limits.most[LIMIT_MEMORY];
  const double fitting = memory > 0 ? floor(memory / plan->outline.bytes) : INFINITY;
  return (int)fmax(1, fmin(fmin(threads, plan->study.point_count), fitting));
}

static folder_settings sweep_folder(const run_options *options, folder_role role) {
  const job_limits none = {0}; /* The limit on output is each point's. */
  return folder_for(options, &none, role);
}

fembem_status run_sweep(const run_plan *plan, const run_options *options, fault_list *faults) {
  SCRATCH(scratch);
  const int count = plan->study.point_count;
  point_outcome *outcomes = ARRAY(&scratch, point_outcome, count);
  if (!outcomes) return faults_no_memory(faults);
  SCOPED(folder_release) output_folder *folder = NULL;
  const folder_settings settings = sweep_folder(options, FOLDER_OF_RUN);
  TRY(folder_create(&settings, &folder, faults));

  const run_control control = {.threads = points_at_once(plan, options->threads), .share = options->share};
  sweep_run sweep = {.plan = plan,
                     .options = options,
                     .store = {folder_stage(folder), outcomes},
                     .threads_of_point = options->share ? 1 : options->threads / control.threads,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .faults = faults};
  parallel_for(&control, PHASE_STEP, count, point_task, &sweep, NULL);
  const fembem_status status =
      sweep.stopped ? faults_status(faults) : sweep_collect(plan, sweep.store, folder, options->failed_points, faults);
  for (int i = 0; i < count; i++) point_outcome_free(&outcomes[i]);
  return folder_finish(folder, status, faults);
}

fembem_status run_collect(const run_plan *plan, const run_options *options, fault_list *faults) {
  SCOPED(folder_release) output_folder *folder = NULL;
  const folder_settings settings = sweep_folder(options, FOLDER_OF_COLLECTION);
  TRY(folder_create(&settings, &folder, faults));
  const point_store store = {.path = options->folder};
  return folder_finish(folder, sweep_collect(plan, store, folder, options->failed_points, faults), faults);
}
