/* The integrals over one pair of elements: x = c_e + s h_e on the test element e, and y = c_f + t h_f on the trial
 * element f, for s and t in [−1, 1]. Points are complex numbers, in which ∂n_y G ds_y = Im(dy / (x − y)) / 2π. */
#pragma once

#include "solver/bem/analytic.h"

/* Means over x in e. */
typedef struct {
  double logarithm; /* of the mean over y of log(|x − y| / R) */
  vec2 cauchy;      /* of ∫_f dy / (x − y) */
  double tilt;      /* of Im ∫_f t dy / (x − y) */
} pair_means;

/* In closed form, for two elements that do not cross or overlap. They may touch, and differ in length at will. */
pair_means pair_exact(const bem_element *e, const bem_element *f, double radius);

/* Terms of the series below, and the largest ρ = (|h_e| + |h_f|) / |c_e − c_f| at which they leave 10⁻¹³. */
enum { FAR_TERMS = 3, MIDDLE_TERMS = 7, CLOSE_TERMS = 20 };
static const double FAR_RATIO = 0.031, MIDDLE_RATIO = 0.18, CLOSE_RATIO = 0.54;

/* By expansion about z = c_e − c_f, in α = h_e / z and β = h_f / z. The mean of (αs − βt)²ⁿ is
 * mₙ = Hₙ / ((n + 1)(2n + 1)), where Hₙ = σ Hₙ₋₁ − δ² Hₙ₋₂ with σ = 2 (α² + β²) and δ = α² − β². Then
 *
 *     logarithm = log(|z| / R) − Re Σ mₙ / 2n,    cauchy = 2β Σ mₙ,    tilt = Im 4β² Σ (∂mₙ / ∂β²) / 2n. */
INLINED pair_means pair_series(vec2 z, vec2 h_e, vec2 h_f, double radius, int terms) {
  const vec2 per_z = inverse(z), alpha = times(h_e, per_z), beta = times(h_f, per_z);
  const vec2 alpha2 = times(alpha, alpha), beta2 = times(beta, beta);
  const vec2 sigma = scaled(2, add(alpha2, beta2)), delta = sub(alpha2, beta2), delta2 = times(delta, delta);

  vec2 H_before = {1, 0}, H = sigma, D_before = {0, 0}, D = {1, 0}; /* D = ½ ∂H / ∂β² */
  vec2 sum = {1 + H.x * (1. / 6), H.y * (1. / 6)}, slope_sum = {1. / 12, 0};
  double log_sum = H.x * (1. / 12);
#pragma GCC unroll 20
  for (int n = 2; n <= terms; n++) {
    const vec2 H_next = sub(times(sigma, H), times(delta2, H_before));
    const vec2 D_next = add(sub(times(sigma, D), times(delta2, D_before)), add(H, times(delta, H_before)));
    H_before = H;
    H = H_next;
    D_before = D;
    D = D_next;
    const double weight = 1. / ((n + 1) * (2 * n + 1)), log_weight = weight / (2 * n);
    sum = add(sum, scaled(weight, H));
    log_sum += log_weight * H.x;
    slope_sum = add(slope_sum, scaled(log_weight, D));
  }
  return (pair_means){.logarithm = log_ratio(dot(z, z), radius * radius) / 2 - log_sum,
                      .cauchy = scaled(2, times(beta, sum)),
                      .tilt = 8 * times(beta2, slope_sum).y};
}
