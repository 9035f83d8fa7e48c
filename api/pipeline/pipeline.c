#include "api/pipeline.h"

#include "api/base/clock.h"
#include "api/base/text.h"
#include "api/geometry/job_mesh.h"
#include "api/pipeline/adapt.h"
#include "api/pipeline/capacitance.h"
#include "api/pipeline/header.h"
#include "api/pipeline/level.h"
#include "api/pipeline/series.h"
#include "api/pipeline/snapshots.h"
#include "api/pipeline/warnings.h"
#include "api/result/files.h"
#include "api/result/statistics.h"
#include "api/study/convergence.h"
#include "solver/norms/norms.h"

static void solve_free(job_solve *solve) {
  exact_free(solve->exact);
  model_free(solve->model);
  model_free(solve->coarser);
  mesh_free(solve->refined);
  arena_free(&solve->setup.memory);
  named_mesh_free(solve->names);
  result_free(solve->result);
  arena_free(&solve->memory);
}

/* ---- From the job to its first model ---- */

static fembem_status create_model(job_solve *solve, fembem_error *err) {
  const job_spec *job = &solve->job;
  problem_setup *setup = &solve->setup;
  header_begin(solve);
  for (int w = 0; w < job->warning_count; w++) result_warn(solve->result, "%s", job->warnings[w]);
  for (int w = 0; w < solve->names->warning_count; w++) result_warn(solve->result, "%s", solve->names->warnings[w]);

  TRY(setup_create(job, solve->names, solve->result, setup, err));
  TRY(exact_create(setup, solve->names, &solve->exact, err));
  TRY(model_create(&setup->problem, &solve->progress.control, &solve->model, err));
  return capacitance_find_touching(solve, err);
}

/* An adaptive job's first mesh is not refined: a study halves the mesh that adaptation ends with. */
static fembem_status begin(job_solve *solve, const job_spec *job, int refinements, const run_control *control,
                           fault_list *faults) {
  fembem_error err = {0};
  *solve = (job_solve){.job = *job, .adaptive = job_mesh_is_adaptive(job), .result = result_create()};
  if (!solve->result) return faults_take(faults, fail_no_memory(&err), &err);
  progress_start(&solve->progress, control);
  TRY(job_mesh_create(job, solve->adaptive ? 0 : refinements, &solve->progress.control, &solve->names, faults));
  return faults_take(faults, create_model(solve, &err), &err);
}

/* ---- Solving ---- */

/* Of series and lines, which are held until the end. */
static double result_numbers(const job_solve *solve) {
  return (series_width(solve) + 1) * (solve->job.time.steps + 1) +
         snapshots_width(solve) * (solve->job.output.snapshot_count + 1);
}

/* What the run holds beside the solver's own memory. */
static double held_bytes(const job_solve *solve) {
  const double nodes = model_mesh(solve->model)->node_count, elements = model_interface(solve->model)->element_count;
  return sizeof(double) * result_numbers(solve) + (solve->exact ? norms_bytes(nodes, elements) : 0);
}

static fembem_status reserve_result(job_solve *solve, output_folder *folder, fembem_error *err) {
  if (folder) TRY(folder_expect(folder, result_numbers(solve), "/output", err));
  return progress_hold(&solve->progress, held_bytes(solve), err);
}

static fembem_status on_snapshot(void *context, const snapshot *shot, fembem_error *err) {
  snapshot_plan *snapshots = context;
  run_progress *progress = &snapshots->solve->progress;
  const run_phase before = progress_enter(progress, PHASE_OUTPUT);
  TRY(snapshots_take(snapshots, shot, err));
  progress_enter(progress, before);
  return FEMBEM_OK;
}

static fembem_status on_step(void *context, const full_step *step, fembem_error *err) {
  const snapshot_plan *snapshots = context;
  return exact_step(snapshots->solve->exact, step, err);
}

static fembem_status solve_model(job_solve *solve, output_folder *folder, fembem_error *err) {
  const job_spec *job = &solve->job;
  SCOPED(snapshots_free) snapshot_plan snapshots = {0};
  series_plan series;
  progress_enter(&solve->progress, PHASE_OUTPUT);
  TRY(reserve_result(solve, folder, err));
  result_array(solve->result, &solve->result->root, "times", (item_shape){job->time.steps + 1, 0}, job->time.times,
               "s");
  TRY(series_prepare(solve, &series, err));
  TRY(snapshots_prepare(solve, folder, &snapshots, err));
  progress_enter(&solve->progress, PHASE_ASSEMBLE);
  if (solve->exact) TRY(exact_begin(solve->exact, solve->model, &solve->progress.control, err));

  const solve_request request = {.series_count = series.count,
                                 .series = series.requests,
                                 .snapshot_count = snapshots.count,
                                 .snapshot_times = snapshots.times,
                                 .on_snapshot = on_snapshot,
                                 .on_step = solve->exact ? on_step : NULL,
                                 .context = &snapshots};
  TRY(model_solve(solve->model, &request, &solve->report, err));
  TRY(capacitance_add(solve, err));

  progress_enter(&solve->progress, PHASE_OUTPUT);
  series_finish(solve, &series);
  if (solve->exact) exact_report(solve->exact, solve->result);
  warn_after_solve(solve);
  return snapshots_finish(&snapshots, err);
}

static fembem_status adapt_and_solve(job_solve *solve, refinement_level level, output_folder *folder,
                                     fembem_error *err) {
  const job_output *output = &solve->job.output;
  const bool refines_adapted = solve->adaptive && level.space > 0;
  if (solve->adaptive) {
    progress_begin_stage(&solve->progress, STAGE_ADAPT);
    TRY(adapt_mesh(solve, err));
  }
  progress_begin_stage(&solve->progress, STAGE_SOLVE);
  if (refines_adapted || level.time > 0) TRY(level_refine(solve, level, err));
  TRY(warn_before_solve(solve, err));
  TRY(solve_model(solve, folder, err));

  if (output->statistics.given) result_add_statistics(solve->result, output->statistics.from, output->statistics.to);
  if (solve->adaptive && !refines_adapted) adapt_add_estimate(solve);
  header_finish(solve);
  progress_stop(&solve->progress, solve->result);
  return solve->memory.failed || solve->result->memory.failed ? fail_no_memory(err) : FEMBEM_OK;
}

fembem_status pipeline_solve_level(const job_spec *job, refinement_level level, const run_control *control,
                                   output_folder *folder, job_result **out, fault_list *faults) {
  *out = NULL;
  fembem_error err = {0};
  SCOPED(solve_free) job_solve solve = {0};
  TRY(begin(&solve, job, level.space, control, faults));
  TRY(faults_take(faults, adapt_and_solve(&solve, level, folder, &err), &err));
  *out = solve.result;
  solve.result = NULL;
  return FEMBEM_OK;
}

fembem_status pipeline_solve(const job_spec *job, const run_control *control, output_folder *folder, job_result **out,
                             fault_list *faults) {
  fembem_error err = {0};
  SCOPED(result_release) job_result *result = NULL;
  if (out) *out = NULL;
  if (job->study.levels > 0) {
    const double started = clock_seconds();
    TRY(convergence_study(job, control, folder, &result, faults));
    progress_set_total(result, clock_seconds() - started);
  } else {
    TRY(pipeline_solve_level(job, (refinement_level){0}, control, folder, &result, faults));
  }
  TRY(faults_take(faults, result_write_files(result, folder, &err), &err));
  if (out) {
    *out = result;
    result = NULL;
  }
  return FEMBEM_OK;
}

/* ---- Checking ---- */

static fembem_status gather_facts(job_solve *solve, arena *pool, pipeline_facts *out, fembem_error *err) {
  TRY(warn_before_solve(solve, err));
  const fembem_mesh *mesh = model_mesh(solve->model);
  *out = (pipeline_facts){.nodes = mesh->node_count,
                          .triangles = mesh->triangle_count,
                          .interface_elements = model_interface(solve->model)->element_count,
                          .adaptive = solve->adaptive,
                          .bytes = model_describe(solve->model)->bytes + held_bytes(solve)};

  const result_item *warnings = item_find(&solve->result->root, "warnings");
  int count = 0;
  FOR_CHILDREN(warning, warnings) { count++; }
  out->warnings = ARRAY(pool, const char *, count);
  if (!out->warnings) return fail_no_memory(err);
  FOR_CHILDREN(warning, warnings) { out->warnings[out->warning_count++] = text_format(pool, "%s", warning->text); }
  return pool->failed || solve->result->memory.failed ? fail_no_memory(err) : FEMBEM_OK;
}

fembem_status pipeline_check(const job_spec *job, const run_control *control, arena *pool, pipeline_facts *out,
                             fault_list *faults) {
  fembem_error err = {0};
  SCOPED(solve_free) job_solve solve = {0};
  TRY(begin(&solve, job, 0, control, faults));
  return faults_take(faults, gather_facts(&solve, pool, out, &err), &err);
}
