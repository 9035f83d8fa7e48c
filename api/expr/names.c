#include "api/expr/names.h"

#include <stdio.h>

#include "api/base/constants.h"
#include "api/base/text.h"
#include "solver/base/numbers.h"

static const struct {
  const char *name;
  operation op;
  double value;
} builtins[] = {{"x", OP_X, 0},
                {"y", OP_Y, 0},
                {"t", OP_T, 0},
                {"r", OP_RADIUS, 0},
                {"theta", OP_ANGLE, 0},
                {"nx", OP_NX, 0},
                {"ny", OP_NY, 0},
                {"pi", OP_NUMBER, M_PI},
                {"eps0", OP_NUMBER, VACUUM_PERMITTIVITY},
                {"mu0", OP_NUMBER, VACUUM_PERMEABILITY}};
enum { BUILTIN_COUNT = COUNT_OF(builtins) };

/* What other languages call things. */
static const struct {
  const char *typed, *meant;
} synonyms[] = {{"ln", "log"},      {"pow", "a^b"},          {"e", "exp(1)"}, {"arcsin", "asin"},
                {"arccos", "acos"}, {"arctan", "atan"},      {"sgn", "sign"}, {"if", "c ? a : b"},
                {"step", "t >= 0"}, {"heaviside", "t >= 0"}, {"time", "t"},   {"ceil", "-floor(-a)"}};

static int builtin_index(token name) {
  int i = 0;
  while (i < BUILTIN_COUNT && !token_is(name, builtins[i].name)) i++;
  return i;
}

bool is_builtin_value(token name) { return builtin_index(name) < BUILTIN_COUNT; }

static const expr *in_unit(expr_scope *s, operation coordinate) {
  return expr_divide(s, expr_variable(s, coordinate), expr_number(s, s->unit));
}

const expr *builtin_value(expr_scope *s, token name) {
  const int i = builtin_index(name);
  switch (builtins[i].op) {
  case OP_NUMBER: return expr_number(s, builtins[i].value);
  case OP_X:
  case OP_Y: return in_unit(s, builtins[i].op);
  case OP_RADIUS: return expr_binary(s, OP_RADIUS, in_unit(s, OP_X), in_unit(s, OP_Y));
  case OP_ANGLE: return expr_binary(s, OP_ANGLE, expr_variable(s, OP_Y), expr_variable(s, OP_X));
  default: return expr_variable(s, builtins[i].op);
  }
}

operation builtin_function(token name) {
  for (int op = 0; op < FIRST_LEAF; op++)
    if (token_is(name, operation_signatures[op].name)) return op;
  return OP_NUMBER;
}

const char *name_meant(expr_scope *scope, token name, bool called) {
  for (int i = 0; i < COUNT_OF(synonyms); i++)
    if (token_is(name, synonyms[i].typed)) return synonyms[i].meant;

  char typed[64];
  snprintf(typed, sizeof typed, "%.*s", name.length, name.start);
  name_hint hint = {.typed = typed};
  if (called) {
    for (int op = 0; op < FIRST_LEAF; op++)
      if (*operation_signatures[op].name) name_hint_offer(&hint, operation_signatures[op].name);
    return hint.nearest;
  }
  if (!scope_charge(scope, 10.0 * scope->parameter_count)) return NULL;
  for (int i = 0; i < scope->parameter_capacity; i++)
    if (scope->parameters[i]) name_hint_offer(&hint, scope->parameters[i]->name);
  for (int i = 0; i < BUILTIN_COUNT; i++) name_hint_offer(&hint, builtins[i].name);
  return hint.nearest;
}
