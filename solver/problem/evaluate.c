#include "solver/problem/evaluate.h"

#include <math.h>

#include "solver/base/vectors.h"

static const char *fault_of(double value) { return isnan(value) ? "not a number" : "infinite"; }

fembem_status function_evaluate(const space_function *f, const char *place, const point_batch *points, double t,
                                double *values, fembem_error *err) {
  space_function_values(f, points, t, values);
  for (int i = 0; i < points->count; i++)
    if (!isfinite(values[i]))
      return fail_at(err, FEMBEM_NOT_FINITE, f->place ? f->place : place,
                     "the value is %s at (%.9g, %.9g) m and t = %.9g", fault_of(values[i]), points->x[i], points->y[i],
                     t);
  return FEMBEM_OK;
}

fembem_status amplitude_evaluate(const datum *f, int term, double t, double *value, fembem_error *err) {
  time_function_values(&f->terms[term].amplitude, 1, &t, value);
  if (isfinite(*value)) return FEMBEM_OK;
  return fail_at(err, FEMBEM_NOT_FINITE, f->place, "the value is %s at t = %.9g, at every point", fault_of(*value), t);
}

fembem_status datum_evaluate(const datum *f, const point_batch *points, double t, double *values, double *work,
                             fembem_error *err) {
  TRY(function_evaluate(&f->general, f->place, points, t, values, err));
  for (int k = 0; k < f->term_count; k++) {
    double amplitude = 0;
    TRY(amplitude_evaluate(f, k, t, &amplitude, err));
    TRY(function_evaluate(&f->terms[k].shape, f->place, points, t, work, err));
    vector_add(points->count, amplitude, work, values);
  }
  return FEMBEM_OK;
}

double datum_value(const datum *f, const point_batch *point, double t) {
  double sum = 0;
  if (f->general.at) space_function_values(&f->general, point, t, &sum);
  for (int k = 0; k < f->term_count; k++) {
    double shape = 0, amplitude = 0;
    space_function_values(&f->terms[k].shape, point, t, &shape);
    time_function_values(&f->terms[k].amplitude, 1, &t, &amplitude);
    sum += shape * amplitude;
  }
  return sum;
}
