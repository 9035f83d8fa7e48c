/* The state of one solve, which the parts of the pipeline share. */
#pragma once

#include "api/exact/exact.h"
#include "api/physics/setup.h"
#include "api/pipeline/progress.h"

typedef struct {
  arena memory;
  job_spec job; /* a shallow copy, with the time grid of this level */
  run_progress progress;
  named_mesh *names; /* with the first mesh */
  problem_setup setup;
  exact_solution *exact; /* or NULL */
  model *model;
  job_result *result;

  bool adaptive;
  adapt_report adapted;
  bool *touches;        /* for each boundary: it is a conductor that touches another */
  model *coarser;       /* the one that a study's level replaced, which may own its mesh */
  fembem_mesh *refined; /* an adapted mesh after a study's uniform refinements */
  solve_report report;
  double largest_value;  /* |u| in the snapshots */
  double gradient_noise; /* a |∇u| below this is rounding */
  bool has_net_flux;     /* into the outside, at some time */
} job_solve;

static inline const physics_description *solve_physics(const job_solve *solve) { return solve->setup.physics; }
static inline bool solve_is_open(const job_solve *solve) { return model_describe(solve->model)->open; }

/* The object of a probe, boundary, region or line in the result. */
static inline result_item *solve_owner(job_solve *solve, const char *group, const char *name) {
  return result_object(solve->result, result_object(solve->result, &solve->result->root, group), name);
}

/* Names for a warning: `"a", "b" and 3 more`. {0} is an empty list. */
typedef struct {
  int count;
  const char *first[4];
} name_list;

void name_list_add(name_list *list, const char *name);
const char *name_list_text(arena *pool, const name_list *list);
