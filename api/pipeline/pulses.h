/* Finds a pulse in an amplitude that is too short for the time grid to show. */
#pragma once

#include "solver/problem/datum.h"

/* The time of the first such pulse, or NaN. `times` has each grid time and after it one inside its step, 2 steps + 1 in
 * all, and `values` has θ at them. */
double find_short_pulse(const time_function *theta, int steps, const double *times, const double *values);
