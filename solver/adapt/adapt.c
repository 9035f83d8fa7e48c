/* The adaptive loop: solve, estimate, mark, refine. */
#include "solver/adapt/marking.h"
#include "solver/adapt/shapes.h"
#include "solver/base/vectors.h"

#define AIM 0.8             /* of the tolerance, so that a last level seldom just misses it */
#define LARGEST_REDUCTION 9 /* from one level to the next; predictions beyond that are poor */
#define LEAST_REDUCTION 1.3

/* A model, with the largest relative error of any case: in all, and element by element. */
typedef struct {
  arena memory;
  model *m;
  error_map errors;
  double error;    /* of the field energy */
  double weighted; /* and with weak regions weighted, as the map is; this steers */
} level;

static void take_largest(level *own, const error_map *errors) {
  const fembem_mesh *mesh = own->m->space.mesh;
  own->weighted = fmax(own->weighted, error_total(mesh, errors));
  for (int t = 0; t < mesh->triangle_count; t++)
    own->errors.triangles[t] = fmax(own->errors.triangles[t], errors->triangles[t]);
  for (int e = 0; e < mesh->edge_count; e++) own->errors.edges[e] = fmax(own->errors.edges[e], errors->edges[e]);
}

static fembem_status take_shape_errors(level *own, const adapt_goal *goal, error_map *errors, fembem_error *err) {
  const discrete_space *space = &own->m->space;
  vector_zero(space->mesh->triangle_count, errors->triangles);
  set_probe_errors(space, goal, errors);
  take_largest(own, errors);
  if (goal->region_tolerance == 0) return FEMBEM_OK;
  TRY(set_area_errors(space, goal, errors, err));
  take_largest(own, errors);
  TRY(set_stencil_errors(space, goal, errors, err));
  take_largest(own, errors);
  TRY(set_particle_errors(space, goal, errors, err));
  take_largest(own, errors);
  return FEMBEM_OK;
}

static fembem_status estimate_level(level *own, const adapt_goal *goal, fembem_error *err) {
  model *m = own->m;
  const fembem_mesh *mesh = m->space.mesh;
  TRY(model_prepare(m, model_main_kind(m), err));
  if (goal->conductors.count > 0) TRY(model_prepare_conductors(m, &goal->conductors, err));
  SCRATCH(scratch);
  error_map errors = {ARRAY(&scratch, double, mesh->triangle_count), ARRAY(&scratch, double, mesh->edge_count)};
  own->errors =
      (error_map){ARRAY(&own->memory, double, mesh->triangle_count), ARRAY(&own->memory, double, mesh->edge_count)};
  if (scratch.failed || own->memory.failed) return fail_no_memory(err);
  load_case *cases = NULL;
  int count = 0;
  TRY(list_cases(m, goal, &scratch, &count, &cases, err));
  for (int k = 0; k < count; k++) {
    TRY(control_poll(m->space.control, PHASE_STEP, (double)k / count, err));
    double error = 0;
    TRY(estimate_case(m, &cases[k], goal, &errors, &error, err));
    if (!isfinite(error_total(mesh, &errors)))
      return fail(err, FEMBEM_NOT_FINITE, "the energy overflows: the data or coefficients are too large");
    own->error = fmax(own->error, error);
    take_largest(own, &errors);
  }
  return take_shape_errors(own, goal, &errors, err);
}

static bool exceeds(double count, double most) { return most > 0 && count > most; }

/* Makes the next level's model. On FEMBEM_LIMIT, *outcome says which limit it met. */
static fembem_status refine_level(const level *coarse, const adapt_goal *goal, double reduction, model **out,
                                  adapt_outcome *outcome, fembem_error *err) {
  field_problem problem = coarse->m->space.problem;
  fembem_mesh *mesh = NULL;
  *outcome = ADAPT_NODE_LIMIT;
  fembem_status status = refine_to_reduce(&coarse->m->space, &coarse->errors, reduction, &mesh, err);
  if (status == FEMBEM_OK && !mesh) *outcome = ADAPT_STALLED;
  if (status == FEMBEM_OK && (!mesh || exceeds(mesh->node_count, goal->most_nodes))) status = FEMBEM_LIMIT;
  if (status == FEMBEM_OK) {
    problem.mesh = mesh;
    *outcome = ADAPT_ELEMENT_LIMIT;
    status = model_create(&problem, coarse->m->space.control, out, err);
  }
  if (status != FEMBEM_OK) {
    mesh_free(mesh);
    return status;
  }
  (*out)->own_mesh = mesh;
  return exceeds((*out)->space.gamma.element_count, goal->most_elements) ? FEMBEM_LIMIT : FEMBEM_OK;
}

/* Replaces *now by a finer level, or leaves it as it is and fails. */
static fembem_status try_level(level *now, const adapt_goal *goal, double reduction, adapt_outcome *outcome,
                               fembem_error *err) {
  level next = {0};
  fembem_status status = refine_level(now, goal, reduction, &next.m, outcome, err);
  if (status == FEMBEM_OK) {
    *outcome = ADAPT_NODE_LIMIT; /* if the memory runs out */
    model_release_all(now->m);
    status = estimate_level(&next, goal, err);
  }
  level *spent = status == FEMBEM_OK ? now : &next;
  model_free(spent->m);
  arena_free(&spent->memory);
  if (status == FEMBEM_OK) *now = next;
  return status;
}

/* Equal factors, in as few levels as the predictions allow. */
static double next_reduction(double error, double tolerance) {
  const double needed = error / (AIM * tolerance);
  return fmax(LEAST_REDUCTION, pow(needed, 1 / ceil(log(needed) / log(LARGEST_REDUCTION))));
}

static bool has_stalled(const double *errors, int last) {
  return last + 1 == ADAPT_MOST_LEVELS || (last >= 8 && errors[last] > errors[last - 4] / 1.5);
}

static fembem_status adapt(level *now, const adapt_goal *goal, adapt_report *report, fembem_error *err) {
  TRY(estimate_level(now, goal, err));
  double weighted[ADAPT_MOST_LEVELS];
  for (bool limited = false;;) {
    weighted[report->level_count] = now->weighted;
    report->levels[report->level_count].nodes = now->m->space.mesh->node_count;
    report->levels[report->level_count].interface_elements = now->m->space.gamma.element_count;
    report->levels[report->level_count++].relative_error = now->error;
    if (now->weighted <= goal->tolerance) report->outcome = ADAPT_REACHED;
    if (now->weighted <= goal->tolerance || limited) return FEMBEM_OK;
    report->outcome = ADAPT_STALLED;
    if (has_stalled(weighted, report->level_count - 1)) return FEMBEM_OK;

    /* At a limit, a last smaller step takes what room is left. */
    double reduction = next_reduction(now->weighted, goal->tolerance);
    adapt_outcome outcome = ADAPT_STALLED;
    fembem_status status = FEMBEM_OK;
    while ((status = try_level(now, goal, reduction, &outcome, err)) == FEMBEM_LIMIT) {
      report->outcome = outcome;
      limited = true;
      if ((reduction /= 1.5) < LEAST_REDUCTION) return FEMBEM_OK;
    }
    TRY(status);
  }
}

fembem_status model_adapt(model **m, const adapt_goal *goal, adapt_report *report, fembem_error *err) {
  *report = (adapt_report){0};
  level now = {.m = *m};
  const fembem_status status = adapt(&now, goal, report, err);
  arena_free(&now.memory);
  *m = now.m;
  return status;
}
