/* Text to expression, by precedence climbing. From the loosest to the tightest:
 *
 *     ? :      ||      &&      < <= > >= == !=      + -      * /      unary - + !      ^ **
 */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/expr/names.h"
#include "solver/base/numbers.h"

/* After a fault the next token is the end for ever, so that every loop stops. */
typedef struct {
  expr_scope *scope;
  const char *text;
  token next;
  unsigned allowed;
  int depth;
  fembem_status status;
  fembem_error *err;
} parser;

typedef enum { LEVEL_OR, LEVEL_AND, LEVEL_COMPARE, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_UNARY } level;

typedef struct {
  const char *symbol;
  level binds;
  operation op;
  bool swapped, negated;
} infix;

static const infix infixes[] = {
    {"||", LEVEL_OR, OP_SELECT, false, false},       {"&&", LEVEL_AND, OP_SELECT, false, false},
    {"<", LEVEL_COMPARE, OP_LESS, false, false},     {">", LEVEL_COMPARE, OP_LESS, true, false},
    {"<=", LEVEL_COMPARE, OP_AT_MOST, false, false}, {">=", LEVEL_COMPARE, OP_AT_MOST, true, false},
    {"==", LEVEL_COMPARE, OP_EQUAL, false, false},   {"!=", LEVEL_COMPARE, OP_EQUAL, false, true},
    {"+", LEVEL_SUM, OP_ADD, false, false},          {"-", LEVEL_SUM, OP_SUBTRACT, false, false},
    {"*", LEVEL_PRODUCT, OP_MULTIPLY, false, false}, {"/", LEVEL_PRODUCT, OP_DIVIDE, false, false},
};

static const expr *parse_choice(parser *p);

/* ---- Faults ---- */

static const expr *stop(parser *p, fembem_status status) {
  p->status = status;
  p->next = token_at("");
  return NULL;
}

__attribute__((format(printf, 3, 4))) static const expr *refuse(parser *p, token where, const char *format, ...) {
  if (p->status != FEMBEM_OK) return NULL;
  char cause[400];
  va_list values;
  va_start(values, format);
  vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  /* Only ASCII can come before the first fault, so bytes are characters. */
  return stop(
      p, fail(p->err, FEMBEM_INVALID, "at character %d of the formula: %s", (int)(where.start - p->text) + 1, cause));
}

static int shown(token word) { return word.length < 60 ? word.length : 60; }

static const expr *refuse_next(parser *p, const char *expected) {
  const token word = p->next;
  if (word.kind == TOKEN_END) return refuse(p, word, "it ends where %s is expected", expected);
  if ((unsigned char)*word.start < ' ')
    return refuse(p, word, "a control character stands where %s is expected", expected);
  const char *hint = token_is(word, "=")                                ? "; did you mean \"==\"?"
                     : token_is(word, "&")                              ? "; did you mean \"&&\"?"
                     : token_is(word, "%")                              ? "; did you mean mod(a, b)?"
                     : token_is(word, ",") && p->depth == 0             ? "; decimals are written with a point"
                     : word.kind != TOKEN_SYMBOL || token_is(word, "(") ? "; a product needs its \"*\""
                                                                        : "";
  return refuse(p, word, "\"%.*s\" stands where %s is expected%s", shown(word), word.start, expected, hint);
}

static const expr *refuse_unknown(parser *p, token name, bool called) {
  const char *meant = name_meant(p->scope, name, called), *kind = called ? "function" : "variable or parameter";
  if (!meant) return refuse(p, name, "\"%.*s\" is no %s", shown(name), name.start, kind);
  return refuse(p, name, "\"%.*s\" is no %s; did you mean \"%.60s\"?", shown(name), name.start, kind, meant);
}

static const expr *refuse_variable(parser *p, token name, unsigned excess) {
  const char *what = excess & EXPR_TIME ? "time" : excess & EXPR_SPACE ? "position" : "a boundary's normal";
  return refuse(p, name, "this value cannot depend on %s, as it would through \"%.*s\"", what, shown(name), name.start);
}

/* ---- Grammar ---- */

static bool accept(parser *p, const char *symbol) {
  if (!token_is(p->next, symbol)) return false;
  p->next = token_after(p->next);
  return true;
}

static const expr *nested(parser *p, const expr *(*parse)(parser *)) {
  if (p->depth == EXPR_MOST_DEPTH) return refuse(p, p->next, "it is nested more than %d deep", EXPR_MOST_DEPTH);
  p->depth++;
  const expr *e = parse(p);
  p->depth--;
  return e;
}

static const expr *parse_number(parser *p) {
  const token word = p->next;
  p->next = token_after(word);
  /* Where strtod reads beyond the token, as in 0x1, the next token is a fault anyway. */
  const double value = strtod(word.start, NULL);
  if (isinf(value)) return refuse(p, word, "%.*s is too large for a number", shown(word), word.start);
  return expr_number(p->scope, value);
}

/* min and max take two arguments or more. */
static const expr *parse_call(parser *p, token name) {
  const operation op = builtin_function(name);
  if (op == OP_NUMBER && (parameter_find(p->scope, name) || is_builtin_value(name)))
    return refuse(p, name, "\"%.*s\" is no function; a product needs its \"*\"", shown(name), name.start);
  if (op == OP_NUMBER) return refuse_unknown(p, name, true);

  const int arity = operation_signatures[op].arity;
  const expr *e = nested(p, parse_choice);
  int count = 1;
  for (; accept(p, ","); count++) {
    const expr *next = nested(p, parse_choice);
    if (arity == 2) e = expr_binary(p->scope, op, e, next);
  }
  if (!accept(p, ")")) return refuse_next(p, "\")\"");
  if (count != arity && !(count > arity && (op == OP_MIN || op == OP_MAX)))
    return refuse(p, name, "%s takes %s, not %d", operation_signatures[op].name,
                  arity == 1 ? "one argument" : "two arguments", count);
  return arity == 1 ? expr_call(p->scope, op, e) : e;
}

static const expr *parse_name(parser *p) {
  const token name = p->next;
  p->next = token_after(name);
  if (accept(p, "(")) return parse_call(p, name);

  const expr *e;
  parameter *used = parameter_find(p->scope, name);
  if (used) {
    const fembem_status status = parameter_use(p->scope, used, &e, p->err);
    if (status != FEMBEM_OK) return stop(p, status);
  } else if (is_builtin_value(name)) {
    e = builtin_value(p->scope, name);
  } else if (builtin_function(name) != OP_NUMBER) {
    return refuse(p, name, "%.*s is a function, and needs its argument in brackets", name.length, name.start);
  } else {
    return refuse_unknown(p, name, false);
  }
  const unsigned excess = expr_variables(e) & ~p->allowed;
  return excess ? refuse_variable(p, name, excess) : e;
}

static const expr *parse_atom(parser *p) {
  if (p->next.kind == TOKEN_NUMBER) return parse_number(p);
  if (p->next.kind == TOKEN_NAME) return parse_name(p);
  if (!accept(p, "(")) return refuse_next(p, "a number, a name or \"(\"");
  const expr *e = nested(p, parse_choice);
  return accept(p, ")") ? e : refuse_next(p, "\")\"");
}

static const expr *is_false(expr_scope *s, const expr *a) { return expr_binary(s, OP_EQUAL, a, expr_number(s, 0)); }
static const expr *is_true(expr_scope *s, const expr *a) { return is_false(s, is_false(s, a)); }

static const expr *parse_unary(parser *p) {
  if (accept(p, "-")) return expr_negate(p->scope, nested(p, parse_unary));
  if (accept(p, "!")) return is_false(p->scope, nested(p, parse_unary));
  if (accept(p, "+")) return nested(p, parse_unary);
  const expr *base = parse_atom(p);
  if (!accept(p, "^") && !accept(p, "**")) return base;
  return expr_binary(p->scope, OP_POWER, base, nested(p, parse_unary));
}

static const infix *next_infix(const parser *p) {
  for (int i = 0; i < COUNT_OF(infixes); i++)
    if (token_is(p->next, infixes[i].symbol)) return &infixes[i];
  return NULL;
}

static const expr *combine(expr_scope *s, const infix *how, const expr *a, const expr *b) {
  if (how->binds == LEVEL_OR) return expr_select(s, a, expr_number(s, 1), is_true(s, b));
  if (how->binds == LEVEL_AND) return expr_select(s, a, is_true(s, b), expr_number(s, 0));
  const expr *e = how->swapped ? expr_binary(s, how->op, b, a) : expr_binary(s, how->op, a, b);
  return how->negated ? is_false(s, e) : e;
}

static const expr *parse_infixes(parser *p, level loosest) {
  const expr *e = parse_unary(p);
  bool compared = false;
  for (const infix *how; (how = next_infix(p)) && how->binds >= loosest;) {
    if (compared && how->binds == LEVEL_COMPARE)
      return refuse(p, p->next, "comparisons do not chain; write a < b && b < c");
    compared = how->binds == LEVEL_COMPARE;
    p->next = token_after(p->next);
    e = combine(p->scope, how, e, parse_infixes(p, how->binds + 1));
  }
  return e;
}

static const expr *parse_choice(parser *p) {
  const expr *condition = parse_infixes(p, LEVEL_OR);
  if (!accept(p, "?")) return condition;
  const expr *yes = nested(p, parse_choice);
  if (!accept(p, ":")) return refuse_next(p, "\":\"");
  return expr_select(p->scope, condition, yes, nested(p, parse_choice));
}

fembem_status expr_parse(expr_scope *scope, const char *text, unsigned allowed, const expr **out, fembem_error *err) {
  *out = NULL;
  scope->fault_is_inherited = false;
  parser p = {.scope = scope, .text = text, .next = token_at(text), .allowed = allowed, .err = err};
  if (p.next.kind == TOKEN_END) return fail(err, FEMBEM_INVALID, "the formula is empty");
  const expr *e = parse_choice(&p);
  if (p.next.kind != TOKEN_END) refuse_next(&p, "an operator");
  TRY(p.status);
  *out = e;
  return expr_check(scope, e, err);
}
