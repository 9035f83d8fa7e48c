/* When and where a known solution is looked at. */
#pragma once

#include "solver/fem/averages.h"
#include "solver/fem/graded_rule.h"
#include "solver/model.h"

/* Times at which a formula that does not split is tried. None is likely to be one of its zeros. */
enum { FITTING_TIMES = 3 };
static inline double fitting_time(int k, double end) { return end * (0.1310 + 0.4142 * k); }

/* Lists f's shapes, and its general part at those times. Returns how many: term_count + FITTING_TIMES. */
int datum_probes(const datum *f, double end, rule_probe *probes);

/* A rule for the integral over a step; for a steady problem, the one time 0 with weight 1. */
void step_instants(const datum *f, const full_step *step, step_rule *out);

/* Lists an element's sides that face free space: itself or, if it is two-sided, a segment just off each side, so that a
 * formula may jump across it. Both of a segment's hats are `entry`. Returns how many. */
int free_sides(const bem_element *e, int entry, load_segment *sides);
