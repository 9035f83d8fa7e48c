#include "api/pipeline/level.h"

#include <limits.h>

#include "solver/mesh/refine.h"

/* A graded grid keeps its law, and a listed one has each step cut evenly. */
static double refined_time(const job_time *time, int pieces, int n) {
  const int step = n / pieces, piece = n % pieces, steps = time->steps * pieces;
  if (piece == 0) return time->times[step];
  if (time->from_grid) return time->times[step] + (time->times[step + 1] - time->times[step]) * piece / pieces;
  return time->grading == 1 ? time->end * n / steps : time->end * pow((double)n / steps, time->grading);
}

static fembem_status refine_time(job_solve *solve, int halvings, fembem_error *err) {
  job_time *time = &solve->job.time;
  TRY(limit_check((run_limit){.most = INT_MAX / 4}, ldexp(time->steps, halvings), "steps", err));
  if (time->steps == 0) return FEMBEM_OK;
  const int pieces = 1 << halvings, steps = time->steps * pieces;
  double *times = ARRAY(&solve->memory, double, steps + 1);
  if (!times) return fail_no_memory(err);
  for (int n = 0; n <= steps; n++) times[n] = refined_time(time, pieces, n);

  time->steps = solve->setup.problem.time.steps = steps;
  time->times = solve->setup.problem.time.times = times;
  if (solve->job.output.all_snapshots) {
    solve->job.output.snapshot_count = steps + 1;
    solve->job.output.snapshots = times;
  }
  return FEMBEM_OK;
}

static fembem_status refine_adapted_mesh(job_solve *solve, int halvings, fembem_error *err) {
  for (int k = 0; k < halvings; k++) {
    fembem_mesh *finer;
    TRY(mesh_refine_uniformly(k == 0 ? model_mesh(solve->model) : solve->refined, &solve->progress.control, &finer,
                              err));
    mesh_free(solve->refined);
    solve->setup.problem.mesh = solve->refined = finer;
  }
  return FEMBEM_OK;
}

fembem_status level_refine(job_solve *solve, refinement_level level, fembem_error *err) {
  solve->setup.problem.mesh = model_mesh(solve->model);
  TRY(refine_time(solve, level.time, err));
  TRY(refine_adapted_mesh(solve, solve->adaptive ? level.space : 0, err));
  solve->coarser = solve->model;
  solve->model = NULL;
  return model_create(&solve->setup.problem, &solve->progress.control, &solve->model, err);
}
