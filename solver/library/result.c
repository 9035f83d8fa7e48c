#include "solver/library/result.h"

#include "solver/library/arguments.h"

static const struct {
  quantity what;
  const char *owners;
} series_rules[SERIES_KINDS] = {
    [FEMBEM_PROBE_VALUE] = {POINT_VALUE, "probes"},
    [FEMBEM_PROBE_GRADIENT] = {POINT_GRADIENT, "probes"},
    [FEMBEM_BOUNDARY_FLUX] = {BOUNDARY_FLUX, "boundaries"},
    [FEMBEM_BOUNDARY_MEAN] = {BOUNDARY_VALUE, "boundaries"},
    [FEMBEM_EXTERIOR_FLUX] = {EXTERIOR_FLUX, "exteriors"},
    [FEMBEM_EXTERIOR_INFINITY] = {EXTERIOR_INFINITY, "exteriors"},
};

static int series_count(const fembem_problem *problem, fembem_series kind) {
  if (kind <= FEMBEM_PROBE_GRADIENT) return problem->probe_count;
  return kind <= FEMBEM_BOUNDARY_MEAN ? problem->mesh->label_count : 1;
}

static series_request request_of(const fembem_problem *problem, fembem_series kind, int which, arena *pool) {
  const int width = kind == FEMBEM_PROBE_GRADIENT ? 2 : 1;
  return (series_request){.what = series_rules[kind].what,
                          .point = kind <= FEMBEM_PROBE_GRADIENT ? problem->probes[which] : (vec2){0, 0},
                          .boundary = which,
                          .values = ARRAY(pool, double, (problem->steps + 1) * width)};
}

fembem_result *result_allocate(const fembem_problem *problem) {
  fembem_result *result = arena_owner_create(sizeof *result);
  if (!result) return NULL;
  arena *pool = &result->memory;
  for (int kind = 0; kind < SERIES_KINDS; kind++)
    result->first[kind + 1] = result->first[kind] + series_count(problem, kind);
  result->series = ARRAY(pool, series_request, result->first[SERIES_KINDS]);
  for (int kind = 0; kind < SERIES_KINDS; kind++)
    for (int which = 0; which < series_count(problem, kind) && !pool->failed; which++)
      result->series[result->first[kind] + which] = request_of(problem, kind, which, pool);
  if (!pool->failed) return result;
  fembem_result_free(result);
  return NULL;
}

static void warn(fembem_result *result, const char *sentence) { result->warnings[result->warning_count++] = sentence; }

void result_add_warnings(fembem_result *result, const field_problem *problem, const model_facts *facts) {
  const problem_exterior *exterior = &problem->exterior;
  if (!facts->coupling_proven)
    warn(result, "The non-symmetric coupling is proven only where a > a_e/4 next to free space, which does not hold "
                 "here. Compare with FEMBEM_SYMMETRIC.");
  if (facts->open && exterior->far_field == FAR_FIELD_LOG && exterior->radius == 0 && facts->radius != 1)
    warn(result, "The far field's radius was not set, so it is the mesh's diameter. With a net flux, u depends on it.");
  if (facts->constant_is_free) warn(result, "Nothing fixes the constant of u, so u was made to vanish at infinity.");
  if (facts->value_jump[0] >= 0)
    warn(result, "Two boundaries meet at different values, so their fluxes grow with every refinement of the mesh.");
}

fembem_status fembem_result_series(const fembem_result *result, fembem_series what, int which, const double **out,
                                   fembem_error *err) {
  REQUIRE(out, err);
  *out = NULL;
  REQUIRE(result, err);
  TRY(check_between((int)what, 0, SERIES_KINDS - 1, "what", err));
  TRY(check_index(which, result->first[what + 1] - result->first[what], series_rules[what].owners, "which", err));
  *out = result->series[result->first[what] + which].values;
  return FEMBEM_OK;
}

const char *fembem_result_warning(const fembem_result *result, int index) {
  return result && index >= 0 && index < result->warning_count ? result->warnings[index] : NULL;
}

void fembem_result_free(fembem_result *result) {
  if (result) arena_free(&result->memory);
}
