/* Values of data, checked to be finite. A failure names the place, the point and the time. */
#pragma once

#include "solver/base/error.h"
#include "solver/problem/datum.h"

/* `place` serves where the function has none of its own. */
fembem_status function_evaluate(const space_function *f, const char *place, const point_batch *points, double t,
                                double *values, fembem_error *err);
fembem_status amplitude_evaluate(const datum *f, int term, double t, double *value, fembem_error *err);

/* f at many points; work has room for as many numbers. */
fembem_status datum_evaluate(const datum *f, const point_batch *points, double t, double *values, double *work,
                             fembem_error *err);
/* f at one point; NaN stays NaN. */
double datum_value(const datum *f, const point_batch *point, double t);
