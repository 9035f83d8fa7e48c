/* An expression as Σ sₖ(x) θₖ(t) + rest(x, t). Each term costs the solver one load vector, and then nothing a step. */
#pragma once

#include "api/expr/expr.h"

enum { SPLIT_MOST_TERMS = 32 };

typedef struct {
  const expr *shape, *amplitude;
} split_term;

/* No shape is 0, and a constant amplitude is 1. */
typedef struct {
  int count;
  split_term terms[SPLIT_MOST_TERMS];
  const expr *rest; /* 0 if all of it splits */
} split_form;

/* The form holds for t in [0, end]. */
fembem_status expr_split(expr_scope *scope, const expr *e, double end, split_form *out, fembem_error *err);

/* θ with its kinks in [0, end]. */
fembem_status expr_amplitude(expr_scope *scope, const expr *theta, double end, time_function *out, fembem_error *err);
