/* From the caller's problem to the solver's. A failed allocation is left for the pool to remember. */
#include <stdio.h>

#include "solver/base/numbers.h"
#include "solver/library/problem.h"

enum { NAME_SIZE = 48 };

static const char *const owner_names[] = {[OF_REGION] = "region", [OF_BOUNDARY] = "boundary"};

static void call_function(const void *context, const point_batch *points, double t, double *values) {
  const stated_term *term = context;
  for (int i = 0; i < points->count; i++) {
    const fembem_point point = {points->x[i], points->y[i], t, points->nx ? points->nx[i] : 0,
                                points->ny ? points->ny[i] : 0};
    values[i] = term->function(&point, term->context);
  }
}

static void call_amplitude(const void *context, int count, const double *t, double *values) {
  const stated_term *term = context;
  for (int i = 0; i < count; i++) values[i] = term->amplitude(t[i], term->context);
}

/* "region 2" */
static const char *name_of(datum_owner owner, int where, arena *pool) {
  char *name = ARRAY(pool, char, NAME_SIZE);
  if (name) snprintf(name, NAME_SIZE, "%s %d", owner_names[owner], where);
  return name;
}

/* "FEMBEM_SOURCE of region 2" */
static const char *place_of(fembem_datum what, int where, arena *pool) {
  const datum_rule *rule = &datum_rules[what];
  if (rule->owner == OF_FREE_SPACE) return rule->name;
  char *place = ARRAY(pool, char, NAME_SIZE);
  if (place) snprintf(place, NAME_SIZE, "%s of %s %d", rule->name, owner_names[rule->owner], where);
  return place;
}

static space_function function_of(const stated_term *term, double otherwise, const char *place) {
  return (space_function){
      .constant = otherwise, .at = term->function ? call_function : NULL, .context = term, .place = place};
}

static space_function coefficient_of(const fembem_problem *problem, fembem_datum what, int where, arena *pool) {
  const stated_datum *f = &problem->data[what][where];
  return function_of(&f->general, f->constant, place_of(what, where, pool));
}

static datum datum_of(const fembem_problem *problem, fembem_datum what, int where, arena *pool) {
  const stated_datum *f = &problem->data[what][where];
  const char *place = place_of(what, where, pool);
  datum_term *terms = ARRAY(pool, datum_term, f->terms.count + 1);
  datum out = {.terms = terms, .general = function_of(&f->general, 0, place), .place = place};
  if (!terms) return out;
  if (f->constant != 0) terms[out.term_count++].shape.constant = f->constant;
  for (int k = 0; k < f->terms.count; k++) {
    const stated_term *term = &f->terms.items[k];
    terms[out.term_count++] =
        (datum_term){function_of(term, 1, place), {.at = term->amplitude ? call_amplitude : NULL, .context = term}};
  }
  if (f->terms.count > 0 || f->general.function) {
    out.jump_count = problem->jump_count;
    out.jumps = problem->jump_times;
  }
  return out;
}

static problem_region region_of(const fembem_problem *problem, int r, arena *pool) {
  const char *name = name_of(OF_REGION, r, pool);
  return (problem_region){.capacity = coefficient_of(problem, FEMBEM_CAPACITY, r, pool),
                          .diffusion = coefficient_of(problem, FEMBEM_DIFFUSION, r, pool),
                          .source = datum_of(problem, FEMBEM_SOURCE, r, pool),
                          .initial = coefficient_of(problem, FEMBEM_INITIAL, r, pool),
                          .circuit = -1,
                          .name = name,
                          .place = name};
}

static fembem_status translate_boundary(const fembem_problem *problem, int b, arena *pool, problem_boundary *out,
                                        fembem_error *err) {
  static const fembem_datum conditions[] = {FEMBEM_VALUE, FEMBEM_FLUX, FEMBEM_TRANSFER, FEMBEM_FLOATING};
  const char *name = name_of(OF_BOUNDARY, b, pool);
  for (int k = 0; k < COUNT_OF(conditions); k++) {
    const fembem_datum what = conditions[k];
    if (!problem->data[what][b].stated) continue;
    *out = (problem_boundary){.kind = datum_rules[what].condition,
                              .data = datum_of(problem, what == FEMBEM_TRANSFER ? FEMBEM_AMBIENT : what, b, pool),
                              .transfer = coefficient_of(problem, FEMBEM_TRANSFER, b, pool),
                              .name = name,
                              .place = name};
    return FEMBEM_OK;
  }
  return fail_at(err, FEMBEM_INVALID, name,
                 "boundary %d has no condition: set FEMBEM_VALUE, FEMBEM_FLUX, FEMBEM_TRANSFER or FEMBEM_FLOATING", b);
}

static void translate_options(const fembem_problem *problem, field_problem *out) {
  static const double time_zero = 0;
  static const scheme_kind schemes[] = {[FEMBEM_WEIGHTED_EULER] = SCHEME_WEIGHTED_EULER,
                                        [FEMBEM_EULER] = SCHEME_EULER,
                                        [FEMBEM_CRANK_NICOLSON] = SCHEME_CRANK_NICOLSON,
                                        [FEMBEM_SDIRK2] = SCHEME_SDIRK2};
  static const coupling_kind couplings[] = {[FEMBEM_COUPLING_AUTO] = COUPLING_AUTO,
                                            [FEMBEM_NON_SYMMETRIC] = COUPLING_NON_SYMMETRIC,
                                            [FEMBEM_SYMMETRIC] = COUPLING_SYMMETRIC};
  static const stepping_kind steppings[] = {
      [FEMBEM_STEPPING_AUTO] = STEPPING_AUTO, [FEMBEM_DIRECT] = STEPPING_DIRECT, [FEMBEM_REDUCED] = STEPPING_REDUCED};
  const int *option = problem->options;
  out->time = (problem_time){.steps = problem->steps,
                             .times = problem->times ? problem->times : &time_zero,
                             .scheme = schemes[option[FEMBEM_SCHEME]],
                             .settled = option[FEMBEM_STEADY_START]};
  out->coupling = couplings[option[FEMBEM_COUPLING]];
  out->stepping = steppings[option[FEMBEM_STEPPING]];
  out->interface_split = option[FEMBEM_INTERFACE_SPLIT];
}

fembem_status problem_translate(const fembem_problem *stated, arena *pool, field_problem *out, fembem_error *err) {
  const fembem_mesh *mesh = stated->mesh;
  problem_region *regions = ARRAY(pool, problem_region, mesh->patch_count);
  problem_boundary *boundaries = ARRAY(pool, problem_boundary, mesh->label_count);
  int *boundary_of_label = ARRAY(pool, int, mesh->label_count);
  if (pool->failed) return fail_no_memory(err);

  for (int r = 0; r < mesh->patch_count; r++) regions[r] = region_of(stated, r, pool);
  for (int b = 0; b < mesh->label_count; b++) {
    TRY(translate_boundary(stated, b, pool, &boundaries[b], err));
    boundary_of_label[b] = b;
  }
  *out = (field_problem){.equation = EQUATION_PARABOLIC,
                         .mesh = mesh,
                         .regions = regions,
                         .boundary_count = mesh->label_count,
                         .boundaries = boundaries,
                         .boundary_of_label = boundary_of_label,
                         .exterior = stated->exterior};
  out->exterior.jump = datum_of(stated, FEMBEM_JUMP, 0, pool);
  out->exterior.flux_jump = datum_of(stated, FEMBEM_FLUX_JUMP, 0, pool);
  out->exterior.applied[0] = datum_of(stated, FEMBEM_APPLIED_X, 0, pool);
  out->exterior.applied[1] = datum_of(stated, FEMBEM_APPLIED_Y, 0, pool);
  translate_options(stated, out);
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
