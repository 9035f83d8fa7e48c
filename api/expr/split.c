/* Each node's form follows from those of its arguments. A rule that does not apply leaves the whole node as the rest.
 */
#include "api/expr/split.h"

#include <string.h>

#include "api/expr/node.h"
#include "api/expr/program.h"

/* A form with only as much room as it needs. */
typedef struct {
  int count;
  const split_term *terms;
  const expr *rest;
} form;

typedef struct {
  expr_scope *scope;
  double end;
  const expr *zero, *one;
  split_form sum; /* the form being built */
  bool overflowed;
} splitter;

static bool is_mixed(const expr *e) { return (e->variables & EXPR_TIME) && (e->variables & ~EXPR_TIME); }
static bool has_rest(const form *f) { return !expr_is(f->rest, 0); }

/* Adds a term to the sum by `adding`, OP_ADD or OP_NET, into a term with the same amplitude or shape if there is one.
 */
static void add_term(splitter *p, operation adding, const expr *shape, const expr *amplitude) {
  if (amplitude && !amplitude->variables) {
    shape = expr_multiply(p->scope, amplitude, shape);
    amplitude = p->one;
  }
  if (expr_is(shape, 0)) return;
  split_term *terms = p->sum.terms;
  for (int k = 0; k < p->sum.count; k++) {
    if (terms[k].amplitude != amplitude) continue;
    terms[k].shape = expr_binary(p->scope, adding, terms[k].shape, shape);
    if (expr_is(terms[k].shape, 0)) terms[k] = terms[--p->sum.count];
    return;
  }
  for (int k = 0; k < p->sum.count; k++) {
    if (terms[k].shape != shape) continue;
    terms[k].amplitude = expr_add(p->scope, terms[k].amplitude, amplitude);
    return;
  }
  if (p->sum.count == SPLIT_MOST_TERMS)
    p->overflowed = true;
  else
    terms[p->sum.count++] = (split_term){shape, amplitude};
}

static void add_form(splitter *p, operation adding, bool negated, const form *f) {
  expr_scope *s = p->scope;
  for (int k = 0; k < f->count; k++)
    add_term(p, adding, negated ? expr_negate(s, f->terms[k].shape) : f->terms[k].shape, f->terms[k].amplitude);
  p->sum.rest = expr_binary(s, adding, p->sum.rest, negated ? expr_negate(s, f->rest) : f->rest);
}

/* A product, or a quotient by a single term. */
static bool split_product(splitter *p, operation op, const form *a, const form *b) {
  if (has_rest(a) || has_rest(b) || a->count * b->count > 2 * SPLIT_MOST_TERMS) return false;
  if (op == OP_DIVIDE && b->count != 1) return false;
  for (const split_term *i = a->terms; i < a->terms + a->count; i++)
    for (const split_term *j = b->terms; j < b->terms + b->count; j++)
      add_term(p, OP_ADD, expr_binary(p->scope, op, i->shape, j->shape),
               expr_binary(p->scope, op, i->amplitude, j->amplitude));
  return true;
}

static const expr *masked(splitter *p, const expr *condition, bool when, const expr *e) {
  return expr_select(p->scope, condition, when ? e : p->zero, when ? p->zero : e);
}

/* One branch of a choice whose condition is of time alone or of space alone. */
static void add_branch(splitter *p, const expr *condition, bool when, const form *f) {
  for (const split_term *term = f->terms; term < f->terms + f->count; term++)
    if (condition->variables & EXPR_TIME)
      add_term(p, OP_ADD, term->shape, masked(p, condition, when, term->amplitude));
    else
      add_term(p, OP_ADD, masked(p, condition, when, term->shape), term->amplitude);
  p->sum.rest = expr_add(p->scope, p->sum.rest, masked(p, condition, when, f->rest));
}

/* Writes f as a(x) + b(t), if it is that. */
static bool as_phase(splitter *p, const form *f, const expr **a, const expr **b) {
  *a = *b = p->zero;
  for (const split_term *term = f->terms; term < f->terms + f->count; term++) {
    if (term->amplitude != p->one && term->shape->variables) return false;
    const expr **part = term->amplitude == p->one ? a : b;
    *part = expr_add(p->scope, *part, expr_multiply(p->scope, term->shape, term->amplitude));
  }
  return !has_rest(f);
}

/* exp(a + b) = exp a exp b is safe from overflow while b(t) stays small. */
static bool stays_small(splitter *p, const expr *b) {
  enum { SAMPLES = 64, LARGEST = 100 };
  const expr_program *program;
  if (program_compile(p->scope, b, &program, NULL) != FEMBEM_OK) return false;
  if (!scope_charge(p->scope, program_length(program))) return false;
  for (int i = 0; i <= SAMPLES; i++)
    if (!(fabs(program_at_time(program, p->end * i / SAMPLES)) <= LARGEST)) return false;
  return true;
}

/* The addition theorems. */
static bool split_wave(splitter *p, operation op, const form *argument) {
  expr_scope *s = p->scope;
  const expr *a, *b;
  if (!as_phase(p, argument, &a, &b)) return false;
  if (op == OP_EXP) {
    add_term(p, OP_ADD, expr_call(s, OP_EXP, a), expr_call(s, OP_EXP, b));
    return stays_small(p, b);
  }
  const expr *sin_a = expr_call(s, OP_SIN, a), *cos_a = expr_call(s, OP_COS, a);
  add_term(p, OP_ADD, op == OP_SIN ? sin_a : cos_a, expr_call(s, OP_COS, b));
  add_term(p, OP_ADD, op == OP_SIN ? cos_a : expr_negate(s, sin_a), expr_call(s, OP_SIN, b));
  return true;
}

static bool split_node(splitter *p, const expr *e, const form *a, const form *b, const form *c) {
  if (!is_mixed(e)) {
    const bool of_time = e->variables == EXPR_TIME;
    add_term(p, OP_ADD, of_time ? p->one : e, of_time ? e : p->one);
    return true;
  }
  switch (e->op) {
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_NET:
    add_form(p, OP_ADD, false, a);
    add_form(p, e->op == OP_NET ? OP_NET : OP_ADD, e->op == OP_SUBTRACT, b);
    return true;
  case OP_NEGATE: add_form(p, OP_ADD, true, a); return true;
  case OP_MULTIPLY:
  case OP_DIVIDE: return split_product(p, e->op, a, b);
  case OP_SELECT:
    if (is_mixed(e->argument[0])) return false;
    add_branch(p, e->argument[0], true, b);
    add_branch(p, e->argument[0], false, c);
    return true;
  case OP_SIN:
  case OP_COS:
  case OP_EXP: return split_wave(p, e->op, a);
  default: return false;
  }
}

static bool is_complete(const split_form *f) {
  for (int k = 0; k < f->count; k++)
    if (!f->terms[k].shape || !f->terms[k].amplitude) return false;
  return f->rest;
}

fembem_status expr_split(expr_scope *scope, const expr *e, double end, split_form *out, fembem_error *err) {
  SCRATCH(scratch);
  splitter p = {.scope = scope, .end = end, .zero = expr_number(scope, 0), .one = expr_number(scope, 1)};
  expr_walk walk;
  if (!p.zero || !p.one || !walk_create(scope, e, &scratch, &walk)) return expr_check(scope, NULL, err);
  form *forms = ARRAY(&scratch, form, walk.count);
  if (!forms) return fail_no_memory(err);

  for (int i = 0; i < walk.count; i++) {
    const expr *node = walk.steps[i].node;
    const int *k = walk.steps[i].argument;
    p.sum.count = 0;
    p.sum.rest = p.zero;
    p.overflowed = false;
    if (!split_node(&p, node, &forms[k[0]], &forms[k[1]], &forms[k[2]]) || p.overflowed)
      p.sum = (split_form){.rest = node};

    split_term *terms = ARRAY(&scratch, split_term, p.sum.count);
    if (!terms || !is_complete(&p.sum) || !scope_charge(scope, p.sum.count)) return expr_check(scope, NULL, err);
    forms[i] = (form){p.sum.count, memcpy(terms, p.sum.terms, p.sum.count * sizeof *terms), p.sum.rest};
  }
  *out = p.sum;
  return FEMBEM_OK;
}
