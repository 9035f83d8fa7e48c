/* Building expressions from others. Equal expressions are the same pointer, and constants are folded.
 *
 * A function that runs out of memory, or over the scope's limits, gives NULL, and so does any that is given a NULL.
 * So a formula is built without checks, and expr_check then says what went wrong. */
#pragma once

#include <stddef.h>

#include "api/expr/expr.h"
#include "api/expr/operations.h"

fembem_status expr_check(const expr_scope *scope, const expr *e, fembem_error *err);

/* OP_X, OP_Y (both in metres), OP_T, OP_NX or OP_NY. */
const expr *expr_variable(expr_scope *scope, operation variable);

/* Arguments beyond the operation's are NULL. */
const expr *expr_apply(expr_scope *scope, operation op, const expr *a, const expr *b, const expr *c);

/* The derivative by OP_X, OP_Y or OP_T, wherever there is one: a jump leaves no trace. */
const expr *expr_derivative(expr_scope *scope, const expr *e, operation variable);

static inline const expr *expr_call(expr_scope *s, operation op, const expr *a) {
  return expr_apply(s, op, a, NULL, NULL);
}
static inline const expr *expr_binary(expr_scope *s, operation op, const expr *a, const expr *b) {
  return expr_apply(s, op, a, b, NULL);
}
static inline const expr *expr_add(expr_scope *s, const expr *a, const expr *b) { return expr_binary(s, OP_ADD, a, b); }
static inline const expr *expr_subtract(expr_scope *s, const expr *a, const expr *b) {
  return expr_binary(s, OP_SUBTRACT, a, b);
}
static inline const expr *expr_multiply(expr_scope *s, const expr *a, const expr *b) {
  return expr_binary(s, OP_MULTIPLY, a, b);
}
static inline const expr *expr_divide(expr_scope *s, const expr *a, const expr *b) {
  return expr_binary(s, OP_DIVIDE, a, b);
}
static inline const expr *expr_negate(expr_scope *s, const expr *a) { return expr_call(s, OP_NEGATE, a); }
static inline const expr *expr_square(expr_scope *s, const expr *a) { return expr_multiply(s, a, a); }
static inline const expr *expr_scale(expr_scope *s, double factor, const expr *a) {
  return expr_multiply(s, expr_number(s, factor), a);
}
static inline const expr *expr_select(expr_scope *s, const expr *condition, const expr *yes, const expr *no) {
  return expr_apply(s, OP_SELECT, condition, yes, no);
}
static inline bool expr_is(const expr *e, double value) { return expr_constant(e) == value; }
