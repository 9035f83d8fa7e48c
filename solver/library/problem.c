/* A problem's life, and its settings. */
#include "solver/library/problem.h"

#include "solver/library/arguments.h"

static const struct {
  const char *name;
  int least, most; /* the least is the default */
} option_rules[OPTION_COUNT] = {
    [FEMBEM_SCHEME] = {"FEMBEM_SCHEME", FEMBEM_WEIGHTED_EULER, FEMBEM_SDIRK2},
    [FEMBEM_COUPLING] = {"FEMBEM_COUPLING", FEMBEM_COUPLING_AUTO, FEMBEM_SYMMETRIC},
    [FEMBEM_STEPPING] = {"FEMBEM_STEPPING", FEMBEM_STEPPING_AUTO, FEMBEM_REDUCED},
    [FEMBEM_STEADY_START] = {"FEMBEM_STEADY_START", 0, 1},
    [FEMBEM_INTERFACE_SPLIT] = {"FEMBEM_INTERFACE_SPLIT", 1, 1024},
    [FEMBEM_THREADS] = {"FEMBEM_THREADS", 1, 1024},
};

const char *fembem_version(void) { return FEMBEM_VERSION; }

fembem_status fembem_problem_create(const fembem_mesh *mesh, fembem_problem **out, fembem_error *err) {
  REQUIRE(out, err);
  *out = NULL;
  REQUIRE(mesh, err);
  fembem_problem *problem = arena_owner_create(sizeof *problem);
  if (!problem) return fail_no_memory(err);
  for (int what = 0; what < DATUM_COUNT; what++)
    problem->data[what] = ARRAY(&problem->memory, stated_datum, owner_count(mesh, datum_rules[what].owner));
  if (problem->memory.failed) {
    fembem_problem_free(problem);
    return fail_no_memory(err);
  }
  problem->mesh = mesh;
  problem->exterior = (problem_exterior){.coefficient = 1, .radius_place = "radius", .far_field_place = "far_field"};
  for (int r = 0; r < mesh->patch_count; r++)
    problem->data[FEMBEM_CAPACITY][r].constant = problem->data[FEMBEM_DIFFUSION][r].constant = 1;
  for (int option = 0; option < OPTION_COUNT; option++) problem->options[option] = option_rules[option].least;
  *out = problem;
  return FEMBEM_OK;
}

void fembem_problem_free(fembem_problem *problem) {
  if (problem) arena_free(&problem->memory);
}

fembem_status fembem_problem_set_option(fembem_problem *problem, fembem_option option, int value, fembem_error *err) {
  REQUIRE(problem, err);
  TRY(check_between((int)option, 0, OPTION_COUNT - 1, "option", err));
  TRY(check_between(value, option_rules[option].least, option_rules[option].most, option_rules[option].name, err));
  problem->options[option] = value;
  return FEMBEM_OK;
}

fembem_status fembem_problem_set_exterior(fembem_problem *problem, fembem_outside outside, double diffusion,
                                          fembem_far_field far_field, double radius, fembem_error *err) {
  static const outside_kind outsides[] = {[FEMBEM_OUTSIDE_AUTO] = OUTSIDE_BY_BORDER,
                                          [FEMBEM_OUTSIDE_OPEN] = OUTSIDE_OPEN,
                                          [FEMBEM_OUTSIDE_NONE] = OUTSIDE_NONE};
  REQUIRE(problem, err);
  TRY(check_between((int)outside, FEMBEM_OUTSIDE_AUTO, FEMBEM_OUTSIDE_NONE, "outside", err));
  TRY(check_between((int)far_field, FEMBEM_FAR_FIELD_LOG, FEMBEM_FAR_FIELD_NEUTRAL, "far_field", err));
  if (!(diffusion > 0) || !isfinite(diffusion))
    return fail_at(err, FEMBEM_INVALID, "diffusion", "diffusion is %g; it must be positive and finite", diffusion);
  if (!(radius >= 0 && radius <= MESH_RANGE))
    return fail_at(err, FEMBEM_INVALID, "radius", "radius is %g; it must be from 0 to %g", radius, MESH_RANGE);
  problem->exterior.outside = outsides[outside];
  problem->exterior.far_field = far_field == FEMBEM_FAR_FIELD_LOG ? FAR_FIELD_LOG : FAR_FIELD_NEUTRAL;
  problem->exterior.coefficient = diffusion;
  problem->exterior.radius = radius;
  return FEMBEM_OK;
}

/* Replaces *kept by a copy of times, which must be finite and ascend. */
static fembem_status keep_times(int count, const double *times, arena *pool, double **kept, fembem_error *err) {
  for (int n = 0; n < count; n++)
    if (!isfinite(times[n]) || (n > 0 && times[n] <= times[n - 1]))
      return fail_at(err, FEMBEM_INVALID, "times", "times[%d] is %g; the times must be finite and ascend", n, times[n]);
  double *copy = count > 0 ? ARRAY(pool, double, count) : NULL;
  if (count > 0 && !copy) return fail_no_memory(err);
  for (int n = 0; n < count; n++) copy[n] = times[n];
  arena_release(pool, *kept);
  *kept = copy;
  return FEMBEM_OK;
}

fembem_status fembem_problem_set_times(fembem_problem *problem, int steps, const double *times, fembem_error *err) {
  REQUIRE(problem, err);
  TRY(check_array(steps, times, "times", err));
  if (steps > 0 && times[0] != 0) return fail_at(err, FEMBEM_INVALID, "times", "times[0] is %g, not 0", times[0]);
  TRY(keep_times(steps > 0 ? steps + 1 : 0, times, &problem->memory, &problem->times, err));
  problem->steps = steps;
  return FEMBEM_OK;
}

fembem_status fembem_problem_set_jump_times(fembem_problem *problem, int count, const double *times,
                                            fembem_error *err) {
  REQUIRE(problem, err);
  TRY(check_array(count, times, "times", err));
  TRY(keep_times(count, times, &problem->memory, &problem->jump_times, err));
  problem->jump_count = count;
  return FEMBEM_OK;
}

fembem_status fembem_problem_set_probes(fembem_problem *problem, int count, const double *points, fembem_error *err) {
  REQUIRE(problem, err);
  vec2 *earlier = problem->probes;
  TRY(copy_points(count, points, "points", &problem->memory, &problem->probes, err));
  arena_release(&problem->memory, earlier);
  problem->probe_count = count;
  return FEMBEM_OK;
}
