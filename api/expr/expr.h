/* Formulas: from a job's text to the solver's data.
 *
 * A scope owns every expression, and everything made from one, until it is freed. One thread uses a scope at a time;
 * the data and functions made here may be called from any number. A message names the cause and, for text, the
 * character; the caller knows the place. */
#pragma once

#include "solver/base/error.h"
#include "solver/problem/datum.h"

typedef struct expr_scope expr_scope;
typedef struct expr expr;

enum { EXPR_MOST_DEPTH = 1000 };

/* Sets of variables. r and theta count as x and y. */
enum {
  EXPR_CONSTANT = 0,
  EXPR_X = 1,
  EXPR_Y = 2,
  EXPR_TIME = 4,
  EXPR_NX = 8,
  EXPR_NY = 16,
  EXPR_SPACE = EXPR_X | EXPR_Y,
  EXPR_NORMAL = EXPR_NX | EXPR_NY,
  EXPR_ANY = EXPR_SPACE | EXPR_TIME | EXPR_NORMAL
};

/* `unit` is the length in metres of the unit that x, y and r have in text. Everything else here is in metres. */
fembem_status expr_scope_create(double unit, expr_scope **out, fembem_error *err);
void expr_scope_free(expr_scope *scope); /* NULL is fine. */

/* ---- Parameters: define them all, in any order, before anything is parsed. ---- */

/* Both copy what they keep, refuse a name that is built in or no identifier, and replace an earlier definition. */
fembem_status expr_define_text(expr_scope *scope, const char *name, const char *text, fembem_error *err);
fembem_status expr_define(expr_scope *scope, const char *name, const expr *value, fembem_error *err);

/* A parameter's expression, or what is wrong with it: its text, a parameter that it uses, or a circle, all named. */
fembem_status expr_parameter(expr_scope *scope, const char *name, const expr **out, fembem_error *err);

/* ---- Making expressions ---- */

/* Refuses text that uses, itself or through a parameter, a variable outside the set `allowed`. */
fembem_status expr_parse(expr_scope *scope, const char *text, unsigned allowed, const expr **out, fembem_error *err);

/* True if the last expr_parse or expr_parameter failed only because a parameter that it uses is at fault, which a
 * caller that lists every fault has reported at that parameter. */
bool expr_fault_is_inherited(const expr_scope *scope);

/* NULL without memory. Every function here takes such a NULL and fails with FEMBEM_NO_MEMORY. */
const expr *expr_number(expr_scope *scope, double value);

/* A waveform in t, linear between its points and constant beyond them; the arrays are copied. Times must not fall, and
 * one that is given twice is a jump. */
fembem_status expr_table(expr_scope *scope, int count, const double *times, const double *values, const expr **out,
                         fembem_error *err);

/* ---- Using them ---- */

/* The set of variables that it depends on. */
unsigned expr_variables(const expr *e);
/* False if it has an operation that jumps or bends, such as a comparison or abs. */
bool expr_is_smooth(const expr *e);
/* The value if that set is empty, else NaN. It need not be finite: "1/0" parses. */
double expr_constant(const expr *e);

/* factor · e as a function of space. `at` is NULL if it is constant. If e has t, the function uses the t it is given.
 * `place` is copied. */
fembem_status expr_function(expr_scope *scope, const expr *e, double factor, const char *place, space_function *out,
                            fembem_error *err);

/* factor · e as Σ sₖ(x) θₖ(t) plus what does not split, with its jumps and kinks in [0, end]; end is 0 in a steady job.
 * A constant shape or amplitude has `at` NULL, an e of time alone gives constant shapes, and 0 gives no term. */
fembem_status expr_datum(expr_scope *scope, const expr *e, double factor, double end, const char *place, datum *out,
                         fembem_error *err);
