/* The trace w along one element. */
#pragma once

#include "solver/bem/curve.h"

/* w in the middle of e, and its rise from e->a to e->b. */
static inline double trace_mean(const bem_element *e, const double *w) {
  return w[e->from] + (e->s_a + e->s_b) / 2 * (w[e->to] - w[e->from]);
}

static inline double trace_rise(const bem_element *e, const double *w) {
  return (e->s_b - e->s_a) * (w[e->to] - w[e->from]);
}

/* The weights of w[e->from] and w[e->to] in on_mean · trace_mean + on_rise · trace_rise. */
static inline double weight_on_to(const bem_element *e, double on_mean, double on_rise) {
  return (e->s_a + e->s_b) / 2 * on_mean + (e->s_b - e->s_a) * on_rise;
}

static inline double weight_on_from(const bem_element *e, double on_mean, double on_rise) {
  return on_mean - weight_on_to(e, on_mean, on_rise);
}

static inline void trace_spread(const bem_element *e, double on_mean, double on_rise, double *on_w) {
  on_w[e->from] += weight_on_from(e, on_mean, on_rise);
  on_w[e->to] += weight_on_to(e, on_mean, on_rise);
}
