/* Expressions as the solver's functions and data. */
#include "api/expr/breaks.h"
#include "api/expr/node.h"
#include "api/expr/program.h"
#include "api/expr/split.h"

/* place is the scope's own already. */
static fembem_status make_function(expr_scope *scope, const expr *e, const char *place, space_function *out,
                                   fembem_error *err) {
  TRY(expr_check(scope, e, err));
  *out = (space_function){.place = place};
  if (!e->variables) {
    out->constant = e->value;
    return FEMBEM_OK;
  }
  const expr_program *program;
  TRY(program_compile(scope, e, &program, err));
  out->at = program_at_points;
  out->context = program;
  if (e->variables & EXPR_SPACE && !(e->variables & EXPR_NORMAL)) out->bounds = program_bounds_in_space;
  return FEMBEM_OK;
}

fembem_status expr_function(expr_scope *scope, const expr *e, double factor, const char *place, space_function *out,
                            fembem_error *err) {
  const char *copy = scope_copy_text(scope, place);
  if (place && !copy) return fail_no_memory(err);
  return make_function(scope, expr_scale(scope, factor, e), copy, out, err);
}

/* Adds θ's jumps to the list. */
static fembem_status make_amplitude(expr_scope *scope, const expr *theta, double end, time_list *jumps,
                                    time_function *out, fembem_error *err) {
  *out = (time_function){0};
  if (expr_is(theta, 1)) return FEMBEM_OK;
  const expr_program *program;
  time_list kinks = {0};
  TRY(program_compile(scope, theta, &program, err));
  TRY(expr_breaks(scope, theta, end, &scope->memory, jumps ? jumps : &kinks, &kinks, err));
  *out = (time_function){.at = program_at_times,
                         .context = program,
                         .kink_count = kinks.count,
                         .kinks = kinks.items,
                         .bounds = program_bounds_in_time};
  return FEMBEM_OK;
}

fembem_status expr_amplitude(expr_scope *scope, const expr *theta, double end, time_function *out, fembem_error *err) {
  return make_amplitude(scope, theta, end, NULL, out, err);
}

/* What does not split jumps everywhere at once only where one of its largest parts of time alone does. */
static fembem_status add_general_jumps(expr_scope *scope, const expr *e, double end, time_list *jumps,
                                       fembem_error *err) {
  if (e->smooth) return FEMBEM_OK;
  SCRATCH(scratch);
  expr_walk walk;
  if (!walk_create(scope, e, &scratch, &walk)) return expr_check(scope, NULL, err);
  bool *largest = ARRAY(&scratch, bool, walk.count);
  if (!largest) return fail_no_memory(err);
  for (const struct walk_step *step = walk.steps; step < walk.steps + walk.count; step++)
    for (int k = 0; k < node_arity(step->node); k++)
      largest[step->argument[k]] |=
          step->node->variables != EXPR_TIME && step->node->argument[k]->variables == EXPR_TIME;

  time_list kinks = {0};
  for (int i = 0; i < walk.count; i++)
    if (largest[i]) TRY(expr_breaks(scope, walk.steps[i].node, end, &scope->memory, jumps, &kinks, err));
  arena_release(&scope->memory, kinks.items);
  return FEMBEM_OK;
}

fembem_status expr_datum(expr_scope *scope, const expr *e, double factor, double end, const char *place, datum *out,
                         fembem_error *err) {
  *out = (datum){.place = scope_copy_text(scope, place)};
  split_form form;
  TRY(expr_split(scope, expr_scale(scope, factor, e), end, &form, err));
  datum_term *terms = ARRAY(&scope->memory, datum_term, form.count);
  if (!terms || (place && !out->place)) return fail_no_memory(err);

  time_list jumps = {0};
  for (int k = 0; k < form.count; k++) {
    TRY(make_function(scope, form.terms[k].shape, out->place, &terms[k].shape, err));
    TRY(make_amplitude(scope, form.terms[k].amplitude, end, &jumps, &terms[k].amplitude, err));
  }
  TRY(make_function(scope, form.rest, out->place, &out->general, err));
  TRY(add_general_jumps(scope, form.rest, end, &jumps, err));
  time_list_tidy(&jumps);
  out->term_count = form.count;
  out->terms = terms;
  out->jump_count = jumps.count;
  out->jumps = jumps.items;
  return FEMBEM_OK;
}
