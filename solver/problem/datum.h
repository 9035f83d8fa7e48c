/* How coefficients and data reach the solver. Everything here is borrowed, in SI units, and may be called from several
 * threads at once. A zeroed struct is the function 0. */
#pragma once

#include <stdbool.h>

#include "solver/base/interval.h"

typedef struct {
  int count;
  const double *x, *y;
  const double *nx, *ny; /* the unit normal out of Ω on an edge; NULL elsewhere */
} point_batch;

/* s(x), or f(x, t) where time is allowed: `constant` if `at` is NULL. */
typedef struct {
  double constant;
  void (*at)(const void *context, const point_batch *points, double t, double *values);
  const void *context;
  const char *place; /* what an error about it is to name */
  /* Unless NULL: a range that holds its values on a rectangle, so that nothing narrow in it is overlooked. */
  interval (*bounds)(const void *context, interval x, interval y, double t);
} space_function;

/* θ(t): 1 if `at` is NULL. */
typedef struct {
  void (*at)(const void *context, int count, const double *t, double *values);
  const void *context;
  int kink_count; /* ascending times at which the slope jumps, where they are known: a table's points */
  const double *kinks;
  interval (*bounds)(const void *context, interval t); /* as a space_function has them, or NULL */
} time_function;

typedef struct {
  space_function shape;
  time_function amplitude;
} datum_term;

/* Σ sₖ(x) θₖ(t) + general(x, t). */
typedef struct {
  int term_count;
  const datum_term *terms;
  space_function general; /* what does not split; `at` is NULL if there is none */
  int jump_count;         /* ascending times at which the datum is not continuous */
  const double *jumps;
  const char *place;
} datum;

static inline bool datum_is_zero(const datum *f) { return f->term_count == 0 && !f->general.at; }
static inline bool function_is_zero(const space_function *f) { return !f->at && f->constant == 0; }

static inline void space_function_values(const space_function *f, const point_batch *points, double t, double *values) {
  if (f->at)
    f->at(f->context, points, t, values);
  else
    for (int i = 0; i < points->count; i++) values[i] = f->constant;
}

static inline void time_function_values(const time_function *theta, int count, const double *t, double *values) {
  if (theta->at)
    theta->at(theta->context, count, t, values);
  else
    for (int i = 0; i < count; i++) values[i] = 1;
}
