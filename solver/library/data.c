/* The setters of coefficients and data. */
#include "solver/library/arguments.h"
#include "solver/library/problem.h"

const datum_rule datum_rules[DATUM_COUNT] = {
    [FEMBEM_CAPACITY] = {"FEMBEM_CAPACITY", OF_REGION, .in_space = true},
    [FEMBEM_DIFFUSION] = {"FEMBEM_DIFFUSION", OF_REGION, .in_space = true},
    [FEMBEM_SOURCE] = {"FEMBEM_SOURCE", OF_REGION, .in_space = true, .in_time = true},
    [FEMBEM_INITIAL] = {"FEMBEM_INITIAL", OF_REGION, .in_space = true},
    [FEMBEM_VALUE] = {"FEMBEM_VALUE", OF_BOUNDARY, .in_space = true, .in_time = true, CONDITION_VALUE},
    [FEMBEM_FLUX] = {"FEMBEM_FLUX", OF_BOUNDARY, .in_space = true, .in_time = true, CONDITION_FLUX},
    [FEMBEM_TRANSFER] = {"FEMBEM_TRANSFER", OF_BOUNDARY, .in_space = true, .condition = CONDITION_TRANSFER},
    [FEMBEM_AMBIENT] = {"FEMBEM_AMBIENT", OF_BOUNDARY, .in_space = true, .in_time = true, CONDITION_TRANSFER},
    [FEMBEM_FLOATING] = {"FEMBEM_FLOATING", OF_BOUNDARY, .in_time = true, CONDITION_FLOATING},
    [FEMBEM_JUMP] = {"FEMBEM_JUMP", OF_FREE_SPACE, .in_space = true, .in_time = true},
    [FEMBEM_FLUX_JUMP] = {"FEMBEM_FLUX_JUMP", OF_FREE_SPACE, .in_space = true, .in_time = true},
    [FEMBEM_APPLIED_X] = {"FEMBEM_APPLIED_X", OF_FREE_SPACE, .in_time = true},
    [FEMBEM_APPLIED_Y] = {"FEMBEM_APPLIED_Y", OF_FREE_SPACE, .in_time = true},
};

static fembem_status check_address(const fembem_problem *problem, fembem_datum what, int where, fembem_error *err) {
  static const char *const owners[] = {
      [OF_REGION] = "regions", [OF_BOUNDARY] = "boundaries", [OF_FREE_SPACE] = "exteriors"};
  REQUIRE(problem, err);
  TRY(check_between((int)what, 0, DATUM_COUNT - 1, "what", err));
  const datum_owner owner = datum_rules[what].owner;
  return check_index(where, owner_count(problem->mesh, owner), owners[owner], "where", err);
}

static fembem_status check_varies_in_space(fembem_datum what, const char *argument, fembem_error *err) {
  if (datum_rules[what].in_space) return FEMBEM_OK;
  return fail_at(err, FEMBEM_INVALID, argument, "%s depends on time alone: add a term with an amplitude and no shape",
                 datum_rules[what].name);
}

static void clear(fembem_problem *problem, fembem_datum what, int where) {
  arena_release(&problem->memory, problem->data[what][where].terms.items);
  problem->data[what][where] = (stated_datum){0};
}

/* Notes that the datum is stated, and clears a boundary's conditions of other kinds. */
static stated_datum *state(fembem_problem *problem, fembem_datum what, int where) {
  for (int other = 0; other < DATUM_COUNT && datum_rules[what].owner == OF_BOUNDARY; other++)
    if (datum_rules[other].owner == OF_BOUNDARY && datum_rules[other].condition != datum_rules[what].condition)
      clear(problem, other, where);
  problem->data[what][where].stated = true;
  return &problem->data[what][where];
}

fembem_status fembem_problem_set_constant(fembem_problem *problem, fembem_datum what, int where, double value,
                                          fembem_error *err) {
  TRY(check_address(problem, what, where, err));
  const char *name = datum_rules[what].name;
  if (!isfinite(value)) return fail_at(err, FEMBEM_INVALID, "value", "%s is %g; it must be finite", name, value);
  if (what == FEMBEM_DIFFUSION && value <= 0)
    return fail_at(err, FEMBEM_INVALID, "value", "%s is %g; it must be positive", name, value);
  if ((what == FEMBEM_CAPACITY || what == FEMBEM_TRANSFER) && value < 0)
    return fail_at(err, FEMBEM_INVALID, "value", "%s is %g; it must not be negative", name, value);
  clear(problem, what, where);
  state(problem, what, where)->constant = value;
  return FEMBEM_OK;
}

fembem_status fembem_problem_set_function(fembem_problem *problem, fembem_datum what, int where,
                                          fembem_function *function, void *context, fembem_error *err) {
  TRY(check_address(problem, what, where, err));
  REQUIRE(function, err);
  TRY(check_varies_in_space(what, "function", err));
  clear(problem, what, where);
  state(problem, what, where)->general = (stated_term){.function = function, .context = context};
  return FEMBEM_OK;
}

fembem_status fembem_problem_add_term(fembem_problem *problem, fembem_datum what, int where, fembem_function *shape,
                                      fembem_amplitude *amplitude, void *context, fembem_error *err) {
  TRY(check_address(problem, what, where, err));
  if (!datum_rules[what].in_time)
    return fail_at(err, FEMBEM_INVALID, "what", "%s cannot depend on time: set it to a constant or a function",
                   datum_rules[what].name);
  if (shape) TRY(check_varies_in_space(what, "shape", err));
  if (!RESERVE(&problem->memory, problem->data[what][where].terms, 1)) return fail_no_memory(err);
  stated_datum *f = state(problem, what, where);
  f->terms.items[f->terms.count++] = (stated_term){shape, amplitude, context};
  return FEMBEM_OK;
}
