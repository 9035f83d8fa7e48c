/* Constant folding, and the few identities that keep derivatives small. */
#include "api/expr/node.h"

enum { MOST_EXPANDED_POWER = 8 };

const expr *expr_number(expr_scope *scope, double value) {
  return node_intern(scope, (expr){.op = OP_NUMBER, .value = value});
}

const expr *expr_variable(expr_scope *scope, operation variable) { return node_intern(scope, (expr){.op = variable}); }

static double fold(operation op, double a, double b, double c) {
#define FOLD(code, name, arity, value)                                                                                 \
  case code: return value;
  switch (op) {
    EXPR_OPERATIONS(FOLD)
  default: return NAN;
  }
}

static const expr *whole_power(expr_scope *s, const expr *a, int n) {
  if (n < 0) return expr_divide(s, expr_number(s, 1), whole_power(s, a, -n));
  if (n == 0) return expr_number(s, 1);
  return n % 2 ? expr_multiply(s, a, whole_power(s, a, n - 1)) : whole_power(s, expr_square(s, a), n / 2);
}

static bool is_small_whole(double p) { return fabs(p) <= MOST_EXPANDED_POWER && p == rint(p); }

const expr *expr_apply(expr_scope *s, operation op, const expr *a, const expr *b, const expr *c) {
  const expr pattern = {.op = op, .argument = {a, b, c}};
  unsigned variables = 0;
  for (int k = 0; k < node_arity(&pattern); k++) {
    if (!pattern.argument[k]) return NULL;
    variables |= pattern.argument[k]->variables;
  }
  if (!variables) return expr_number(s, fold(op, expr_constant(a), expr_constant(b), expr_constant(c)));

  switch (op) {
  case OP_ADD:
  case OP_NET:
    if (expr_is(a, 0)) return b;
    if (expr_is(b, 0)) return a;
    break;
  case OP_SUBTRACT:
    if (expr_is(a, 0)) return expr_negate(s, b);
    if (expr_is(b, 0)) return a;
    break;
  case OP_MULTIPLY:
    if (expr_is(a, 0) || expr_is(b, 1)) return a;
    if (expr_is(b, 0) || expr_is(a, 1)) return b;
    /* r² = x² + y², whose derivatives are fine at r = 0. */
    if (a == b && a->op == OP_RADIUS)
      return expr_add(s, expr_square(s, a->argument[0]), expr_square(s, a->argument[1]));
    break;
  case OP_DIVIDE:
    if (expr_is(a, 0) || expr_is(b, 1)) return a;
    break;
  case OP_NEGATE:
    if (a->op == OP_NEGATE) return a->argument[0];
    break;
  case OP_POWER:
    if (is_small_whole(expr_constant(b))) return whole_power(s, a, (int)b->value);
    break;
  case OP_SELECT:
    if (!a->variables) return isnan(a->value) ? a : a->value != 0 ? b : c;
    if (b == c) return b;
    break;
  default: break;
  }
  return node_intern(s, pattern);
}
