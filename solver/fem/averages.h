/* Averages over a time step, with s running from 0 to 1 across it. */
#pragma once

#include "solver/base/error.h"
#include "solver/problem/datum.h"

typedef enum { WEIGHT_ONE, WEIGHT_PAPER /* 6s − 2 */ } step_weight;

/* The weighted average of θ, one of f's amplitudes, to about twelve digits: it may be singular at an end, or jump at
 * f's jump times. A value that is not finite fails with FEMBEM_NOT_FINITE, naming f's place and the time. */
fembem_status amplitude_average(const datum *f, const time_function *theta, double t0, double t1, step_weight weight,
                                double *average, fembem_error *err);

enum { STEP_RULE_MOST = 96 };
typedef struct {
  int count;
  double times[STEP_RULE_MOST], weights[STEP_RULE_MOST];
} step_rule;

/* A rule for the same average of f's general part: three Gauss points between jumps, graded in a step from t = 0. */
void step_rule_for(const datum *f, double t0, double t1, step_weight weight, step_rule *out);
