/* Symbolic derivatives. Each node adds a few new ones, so a derivative is at most a constant factor larger. */
#include "api/expr/node.h"

/* f′(a) for a function e = f(a) of one argument. */
static const expr *outer_derivative(expr_scope *s, const expr *e) {
  const expr *a = e->argument[0], *one = expr_number(s, 1);
  switch (e->op) {
  case OP_SIN: return expr_call(s, OP_COS, a);
  case OP_COS: return expr_negate(s, expr_call(s, OP_SIN, a));
  case OP_TAN: return expr_add(s, one, expr_square(s, e));
  case OP_ASIN:
  case OP_ACOS: {
    const expr *root = expr_call(s, OP_SQRT, expr_subtract(s, one, expr_square(s, a)));
    return expr_divide(s, expr_number(s, e->op == OP_ASIN ? 1 : -1), root);
  }
  case OP_ATAN: return expr_divide(s, one, expr_add(s, one, expr_square(s, a)));
  case OP_SINH: return expr_call(s, OP_COSH, a);
  case OP_COSH: return expr_call(s, OP_SINH, a);
  case OP_TANH: return expr_subtract(s, one, expr_square(s, e));
  case OP_EXP: return e;
  case OP_LOG: return expr_divide(s, one, a);
  case OP_LOG10: return expr_divide(s, expr_number(s, M_LOG10E), a);
  case OP_SQRT: return expr_divide(s, expr_number(s, 0.5), e);
  case OP_ABS: return expr_call(s, OP_SIGN, a);
  case OP_ERF: return expr_scale(s, M_2_SQRTPI, expr_call(s, OP_EXP, expr_negate(s, expr_square(s, a))));
  case OP_J0: return expr_negate(s, expr_call(s, OP_J1, a));
  case OP_J1:
    return expr_select(s, a, expr_subtract(s, expr_call(s, OP_J0, a), expr_divide(s, e, a)), expr_number(s, 0.5));
  default: return expr_number(s, 0); /* sign and floor */
  }
}

/* (aᵇ)′ = b aᵇ⁻¹ a′ + aᵇ log a b′ */
static const expr *power_derivative(expr_scope *s, const expr *e, const expr *da, const expr *db) {
  const expr *a = e->argument[0], *b = e->argument[1];
  const expr *lower = expr_binary(s, OP_POWER, a, expr_subtract(s, b, expr_number(s, 1)));
  return expr_add(s, expr_multiply(s, expr_multiply(s, b, lower), da),
                  expr_multiply(s, expr_multiply(s, e, expr_call(s, OP_LOG, a)), db));
}

/* The derivative of e, given those of its arguments. */
static const expr *chain(expr_scope *s, const expr *e, const expr *da, const expr *db, const expr *dc) {
  const expr *a = e->argument[0], *b = e->argument[1];
  switch (e->op) {
  case OP_X:
  case OP_Y:
  case OP_T: return expr_number(s, 1);
  case OP_TABLE: return node_intern(s, (expr){.op = OP_TABLE_SLOPE, .table = e->table});
  case OP_TABLE_SLOPE:
  case OP_LESS:
  case OP_AT_MOST:
  case OP_EQUAL: return expr_number(s, 0);
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_NET: return expr_binary(s, e->op, da, db);
  case OP_NEGATE: return expr_negate(s, da);
  case OP_MULTIPLY:
    if (a == b) return expr_scale(s, 2, expr_multiply(s, a, da));
    return expr_add(s, expr_multiply(s, da, b), expr_multiply(s, a, db));
  case OP_DIVIDE: return expr_divide(s, expr_subtract(s, da, expr_multiply(s, e, db)), b);
  case OP_POWER: return power_derivative(s, e, da, db);
  case OP_RADIUS: return expr_divide(s, expr_add(s, expr_multiply(s, a, da), expr_multiply(s, b, db)), e);
  case OP_ANGLE:
  case OP_ATAN2:
    return expr_divide(s, expr_subtract(s, expr_multiply(s, b, da), expr_multiply(s, a, db)),
                       expr_add(s, expr_square(s, a), expr_square(s, b)));
  case OP_SELECT: return expr_select(s, a, db, dc);
  case OP_MIN: return expr_select(s, expr_binary(s, OP_LESS, a, b), da, db);
  case OP_MAX: return expr_select(s, expr_binary(s, OP_LESS, a, b), db, da);
  case OP_MOD: return expr_subtract(s, da, expr_multiply(s, db, expr_call(s, OP_FLOOR, expr_divide(s, a, b))));
  default: return expr_multiply(s, outer_derivative(s, e), da);
  }
}

const expr *expr_derivative(expr_scope *scope, const expr *e, operation variable) {
  SCRATCH(scratch);
  expr_walk walk;
  const unsigned by = expr_variables(expr_variable(scope, variable));
  if (!by || !walk_create(scope, e, &scratch, &walk)) return NULL;
  const expr **d = ARRAY(&scratch, const expr *, walk.count);
  if (!d) return NULL;
  for (int i = 0; i < walk.count; i++) {
    const expr *node = walk.steps[i].node;
    const int *k = walk.steps[i].argument;
    d[i] = node->variables & by ? chain(scope, node, d[k[0]], d[k[1]], d[k[2]]) : expr_number(scope, 0);
    if (!d[i]) return NULL;
  }
  return d[walk.count - 1];
}
