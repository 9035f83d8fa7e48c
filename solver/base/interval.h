/* Closed ranges of numbers. */
#pragma once

#include <math.h>

#include "solver/base/numbers.h"

typedef struct {
  double low, high;
} interval;

static inline interval interval_empty(void) { return (interval){INFINITY, -INFINITY}; }
static inline interval interval_all(void) { return (interval){-INFINITY, INFINITY}; }
static inline interval interval_at(double a) { return (interval){a, a}; }
static inline interval interval_between(double a, double b) { return (interval){lesser(a, b), greater(a, b)}; }

static inline interval interval_union(interval a, interval b) {
  return (interval){lesser(a.low, b.low), greater(a.high, b.high)};
}

static inline interval interval_of_values(int count, const double *values) {
  interval range = interval_empty();
  for (int i = 0; i < count; i++) range = interval_union(range, interval_at(values[i]));
  return range;
}

/* How far values go beyond what a smooth function could, whose samples have the range `seen`. */
static inline double interval_excess(interval values, interval seen) {
  return greater(values.high - seen.high, seen.low - values.low) - 2 * (seen.high - seen.low);
}

/* An end at 0 holds against an infinite one. */
static inline double end_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

static inline interval interval_product(interval a, interval b) {
  return interval_union(interval_between(end_product(a.low, b.low), end_product(a.low, b.high)),
                        interval_between(end_product(a.high, b.low), end_product(a.high, b.high)));
}

static inline interval interval_reciprocal(interval a) {
  if (a.low < 0 && a.high > 0) return interval_all();
  return (interval){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}
