/* The formulas as the solver's norms take them, and the norms as the result's `errors`. */
#include "api/exact/solution.h"
#include "api/expr/split.h"

static const char *const norm_keys[NORM_COUNT] = {"u_l2",   "u_h1_semi",   "u_l2_proj", "u_h1_semi_proj", "dt_dual",
                                                  "flux_v", "flux_v_proj", "energy",    "energy_proj"};

/* A norm's rule has many functions to fit, and does without the search for narrow features. */
static fembem_status norm_function(expr_scope *s, const expr *e, space_function *out, fembem_error *err) {
  TRY(expr_function(s, e, 1, INTERIOR_PLACE, out, err));
  out->bounds = NULL;
  return FEMBEM_OK;
}

static fembem_status make_shape(expr_scope *s, const expr *e, known_shape *out, fembem_error *err) {
  TRY(norm_function(s, e, &out->value, err));
  TRY(norm_function(s, expr_derivative(s, e, OP_X), &out->dx, err));
  return norm_function(s, expr_derivative(s, e, OP_Y), &out->dy, err);
}

/* Formulas share the term of an amplitude that they have in common, so that its shape is continuous if u is. */
static fembem_status split_formulas(exact_solution *exact, const expr *const *formulas, known_solution *known,
                                    fembem_error *err) {
  expr_scope *s = exact->scope;
  const expr *amplitudes[SPLIT_MOST_TERMS + 1];
  const int formula_count = known->formula_count;
  known_term *terms = ARRAY(&exact->memory, known_term, SPLIT_MOST_TERMS);
  known_shape *shapes = ARRAY(&exact->memory, known_shape, SPLIT_MOST_TERMS * (size_t)formula_count);
  if (!terms || !shapes) return fail_no_memory(err);

  int count = 0;
  for (int f = 0; f < formula_count; f++) {
    split_form form;
    TRY(expr_split(s, formulas[f], exact->end, &form, err));
    if (!expr_is(form.rest, 0)) return FEMBEM_OK;
    for (const split_term *term = form.terms; term < form.terms + form.count; term++) {
      const int k = list_once(amplitudes, &count, term->amplitude);
      if (k == SPLIT_MOST_TERMS || !function_is_zero(&shapes[k * formula_count + f].value)) return FEMBEM_OK;
      TRY(make_shape(s, term->shape, &shapes[k * formula_count + f], err));
    }
  }
  for (int k = 0; k < count; k++) {
    terms[k].shapes = &shapes[k * formula_count];
    TRY(expr_amplitude(s, amplitudes[k], exact->end, &terms[k].amplitude, err));
    TRY(expr_amplitude(s, expr_derivative(s, amplitudes[k], OP_T), exact->end, &terms[k].rate, err));
  }
  known->splits = true;
  known->term_count = count;
  known->terms = terms;
  return FEMBEM_OK;
}

static fembem_status describe_solution(exact_solution *exact, known_solution *known, fembem_error *err) {
  expr_scope *s = exact->scope;
  const int patch_count = exact->mesh->patch_count;
  const expr **formulas = ARRAY(&exact->memory, const expr *, patch_count), *sum = expr_number(s, 0);
  int *formula_of_patch = ARRAY(&exact->memory, int, patch_count), count = 0;
  known_shape *u = ARRAY(&exact->memory, known_shape, patch_count);
  space_function *du_dt = ARRAY(&exact->memory, space_function, patch_count);
  if (exact->memory.failed) return fail_no_memory(err);

  for (int p = 0; p < patch_count; p++) formula_of_patch[p] = list_once(formulas, &count, exact->u[p]->formula);
  for (int f = 0; f < count; f++) {
    TRY(make_shape(s, formulas[f], &u[f], err));
    TRY(norm_function(s, expr_derivative(s, formulas[f], OP_T), &du_dt[f], err));
    sum = expr_add(s, sum, formulas[f]);
  }
  *known = (known_solution){.formula_count = count, .formula_of_patch = formula_of_patch, .u = u, .du_dt = du_dt};
  TRY(expr_datum(s, sum, 1, exact->end, INTERIOR_PLACE, &known->timing, err));
  TRY(expr_datum(s, normal_derivative(s, exact->u_e), 1, exact->end, EXTERIOR_PLACE, &known->phi, err));
  return split_formulas(exact, formulas, known, err);
}

fembem_status exact_begin(exact_solution *exact, const model *m, const run_control *control, fembem_error *err) {
  known_solution *known = ARRAY(&exact->memory, known_solution, 1);
  if (!known) return fail_no_memory(err);
  TRY(describe_solution(exact, known, err));
  exact->coupled = model_interface(m)->element_count > 0;
  return norms_create(model_mesh(m), model_interface(m), known, exact->end, control, &exact->norms, err);
}

fembem_status exact_step(exact_solution *exact, const full_step *step, fembem_error *err) {
  return norms_add_step(exact->norms, step, err);
}

static bool applies(const exact_solution *exact, norm_kind kind) {
  if (kind == NORM_DT_DUAL) return exact->end > 0;
  return exact->coupled || (kind != NORM_FLUX_V && kind != NORM_FLUX_V_PROJ);
}

void exact_report(const exact_solution *exact, job_result *result) {
  double values[NORM_COUNT];
  norms_values(exact->norms, values);
  result_item *errors = result_object(result, &result->root, "errors");
  for (int kind = 0; kind < NORM_COUNT; kind++)
    if (applies(exact, kind))
      result_number(result, errors, norm_keys[kind], isfinite(values[kind]) ? values[kind] : NAN, NULL);
  if (isinf(values[NORM_DT_DUAL]))
    result_warn(result, "The time derivative of the exact interior is not square-integrable, so dt_dual and the energy "
                        "norms have no value.");
}
