#include "solver/bem/multipole/expansion.h"

#include "solver/base/parallel.h"

/* The terms fall at least as fast as the powers of this. */
static const double CONVERGENCE = 0.45;

INLINED vec2 term(const series *s, int k) { return (vec2){s->re[k], s->im[k]}; }

INLINED void set_term(series *s, int k, vec2 value) {
  s->re[k] = value.x;
  s->im[k] = value.y;
}

INLINED void add_to_term(series *s, int k, vec2 value) { set_term(s, k, add(term(s, k), value)); }

INLINED void multiply_terms(series *s, int to, int from, vec2 factor) { set_term(s, to, times(term(s, from), factor)); }

/* 1, z, z², … */
INLINED void fill_powers(vec2 z, series *powers) {
  vec2 power = {1, 0};
#pragma GCC unroll 8
  for (int k = 0; k < LANES; k++) {
    set_term(powers, k, power);
    power = times(power, z);
  }
#pragma omp simd safelen(8)
  for (int k = LANES; k < TERMS; k++) multiply_terms(powers, k, k - LANES, power);
}

/* binomial[k][l] is the coefficient of qˡ in (1 − q)⁻ᵏ, and for k = 0 in log(1 − q). */
void expansion_rules_fill(expansion_rules *rules, int series_count, double radius) {
  *rules = (expansion_rules){.series_count = series_count, .radius = radius};
  for (int k = 0; k < TERMS; k++) {
    rules->factorial[k] = k ? k * rules->factorial[k - 1] : 1;
    rules->per_factorial[k] = 1 / rules->factorial[k];
    rules->binomial[k][0] = k ? 1 : 0;
    for (int l = 1; l < TERMS; l++) rules->binomial[k][l] = k ? rules->binomial[k][l - 1] * (k + l - 1) / l : -1. / l;
  }
}

bool discs_apart(disc a, disc b) {
  const double reach = a.radius > b.radius ? a.radius / CONVERGENCE + b.radius : b.radius / CONVERGENCE + a.radius;
  const vec2 gap = sub(a.center, b.center);
  return dot(gap, gap) > reach * reach;
}

/* With Y = (y − c) / r running from A to B as s runs from 0 to 1, the mean of Yᵏ is Σ Aᵏ⁻ʲ Bʲ / (k + 1), and that of
 * s Yᵏ is Σ (j + 1) Aᵏ⁻ʲ Bʲ / ((k + 1)(k + 2)). The kernels are those of sight.h. */
VECTORISED void expansion_add_element(expansion *outer, const bem_element *e, layer density) {
  const double per_r = 1 / outer->around.radius, w_a = density.mean - density.rise / 2;
  const vec2 A = scaled(per_r, sub(e->a, outer->around.center)), B = scaled(per_r, sub(e->b, outer->around.center));
  const vec2 normal = scaled(per_r, (vec2){e->b.y - e->a.y, e->a.x - e->b.x});
  const vec2 pole = scaled(per_r, (vec2){density.charge, -density.rise});
  vec2 B_power = {1, 0}, sum = B_power, ramp_sum = B_power, mean = B_power;
  outer->of[VALUE].re[0] += density.charge;
#pragma GCC unroll 32
  for (int k = 1; k < TERMS; k++) {
    const vec2 w_mean = add(scaled(w_a, mean), scaled(density.rise * (1. / (k * (k + 1))), ramp_sum));
    add_to_term(&outer->of[GRADIENT], k, times(pole, mean));
    B_power = times(B_power, B);
    sum = add(times(sum, A), B_power);
    ramp_sum = add(times(ramp_sum, A), scaled(k + 1, B_power));
    mean = scaled(1. / (k + 1), sum);
    add_to_term(&outer->of[VALUE], k, sub(times(normal, w_mean), scaled(density.charge * (1. / k), mean)));
  }
}

INLINED void add_product(series *sum, int k, const series *a, const series *b) {
  add_to_term(sum, k, times(term(a, k), term(b, k)));
}

/* With q = r / (x − c) of the whole, the part's is ρ q / (1 − ζ q), where ρ is its radius and ζ its centre over r. */
VECTORISED void expansion_add_part(const expansion_rules *rules, const expansion *part, expansion *whole) {
  const double per_r = 1 / whole->around.radius;
  series zeta_powers;
  fill_powers(scaled(per_r, sub(part->around.center, whole->around.center)), &zeta_powers);
  for (int s = 0; s < rules->series_count; s++) {
    series *sum = &whole->of[s];
    add_to_term(sum, 0, term(&part->of[s], 0));
    double rho_power = 1;
    for (int k = 0; k < TERMS; k++) {
      const vec2 a = scaled(rho_power, term(&part->of[s], k));
#pragma omp simd
      for (int l = 0; l < TERMS - k; l++)
        add_to_term(sum, k + l, scaled(rules->binomial[k][l], times(a, term(&zeta_powers, l))));
      rho_power *= per_r * part->around.radius;
    }
  }
}

/* x − c_outer = d (1 − q), with d the way between the centres and q = −(x − c_inner) / d. */
VECTORISED void expansion_add_outer(const expansion_rules *rules, const expansion *outer, expansion *inner) {
  const vec2 d = sub(inner->around.center, outer->around.center), per_d = inverse(d);
  series outer_powers, inner_powers;
  fill_powers(scaled(outer->around.radius, per_d), &outer_powers);
  fill_powers(scaled(-inner->around.radius, per_d), &inner_powers);
  for (int s = 0; s < rules->series_count; s++) {
    series a = {0}, in_q = {0};
#pragma omp simd
    for (int k = 0; k < TERMS; k++) add_product(&a, k, &outer->of[s], &outer_powers);
    for (int k = 0; k < TERMS; k++) {
#pragma GCC unroll 8
      for (int l = 0; l < TERMS; l++) {
        in_q.re[l] += rules->binomial[k][l] * a.re[k];
        in_q.im[l] += rules->binomial[k][l] * a.im[k];
      }
    }
#pragma omp simd
    for (int l = 0; l < TERMS; l++) add_product(&inner->of[s], l, &in_q, &inner_powers);
  }
  inner->of[VALUE].re[0] += outer->of[VALUE].re[0] * log_ratio(dot(d, d), rules->radius * rules->radius) / 2;
}

static double per_radius(disc d) { return d.radius > 0 ? 1 / d.radius : 0; }

/* Taylor's formula: Σ aₖ (δ + ρξ)ᵏ = Σₗ (ρξ)ˡ / l! Σⱼ (l + j)! aₗ₊ⱼ δʲ / j!. */
VECTORISED void expansion_restrict(const expansion_rules *rules, const expansion *whole, expansion *part) {
  const double per_r = per_radius(whole->around);
  series shifts, scales;
  fill_powers(scaled(per_r, sub(part->around.center, whole->around.center)), &shifts);
  fill_powers((vec2){part->around.radius * per_r, 0}, &scales);
  for (int s = 0; s < rules->series_count; s++) {
    double re[2 * TERMS] = {0}, im[2 * TERMS] = {0};
    series sum = {0};
    for (int k = 0; k < TERMS; k++) {
      re[k] = rules->factorial[k] * whole->of[s].re[k];
      im[k] = rules->factorial[k] * whole->of[s].im[k];
    }
    for (int j = 0; j < TERMS; j++) {
      const vec2 shift = scaled(rules->per_factorial[j], term(&shifts, j));
#pragma GCC unroll 8
      for (int l = 0; l < TERMS; l++) add_to_term(&sum, l, times(shift, (vec2){re[l + j], im[l + j]}));
    }
    for (int l = 0; l < TERMS; l++)
      set_term(&part->of[s], l, scaled(scales.re[l] * rules->per_factorial[l], term(&sum, l)));
  }
}

/* Division by the real quadratic with the root ξ takes half the products of Horner's rule. */
INLINED void evaluate_one(const series *a, vec2 center, double per_r, point_batch *batch, int s, int i) {
  const vec2 xi = scaled(per_r, sub((vec2){batch->x[i], batch->y[i]}, center));
  const double twice_real = 2 * xi.x, square = dot(xi, xi);
  vec2 high = term(a, TERMS - 1), low = term(a, TERMS - 2);
#pragma GCC unroll 32
  for (int k = TERMS - 3; k >= 0; k--) {
    const vec2 next = sub(term(a, k), scaled(square, high));
    high = add(low, scaled(twice_real, high));
    low = next;
  }
  const vec2 value = add(times(high, xi), low);
  batch->re[s][i] = value.x;
  batch->im[s][i] = value.y;
}

VECTORISED void expansion_evaluate(const expansion_rules *rules, const expansion *inner, point_batch *batch) {
  const double per_r = per_radius(inner->around);
  const int count = batch->count;
  for (int s = 0; s < rules->series_count; s++) {
#pragma omp simd
    for (int i = 0; i < count; i++) evaluate_one(&inner->of[s], inner->around.center, per_r, batch, s, i);
  }
}
