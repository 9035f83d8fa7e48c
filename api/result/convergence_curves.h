/* What a convergence study shows in its table and its plot: the errors or, without an exact solution, how much the
 * values change from level to level. */
#pragma once

#include <math.h>

#include "api/result/result.h"

enum { CURVES_MOST = 9, CURVES_MOST_LEVELS = 20 };

typedef struct {
  const char *name;                 /* borrowed from the result */
  double value[CURVES_MOST_LEVELS]; /* the error, or the value */
  double error[CURVES_MOST_LEVELS]; /* the error, or the value's relative change from the level before; else NaN */
} convergence_curve;

typedef struct {
  int level_count, count;
  bool of_errors;
  double h[CURVES_MOST_LEVELS], tau[CURVES_MOST_LEVELS], nodes[CURVES_MOST_LEVELS];
  convergence_curve curves[CURVES_MOST];
} convergence_curves;

void curves_of(const job_result *result, convergence_curves *out);

/* log₂ of the ratio; NaN unless both are positive and finite. */
static inline double halving_rate(double coarse, double fine) {
  const double rate = log2(coarse / fine);
  return isfinite(rate) ? rate : NAN;
}

static inline double curve_rate(const convergence_curve *curve, int level) {
  return level > 0 ? halving_rate(curve->error[level - 1], curve->error[level]) : NAN;
}
