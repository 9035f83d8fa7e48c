/* The plane as the complex numbers, and the logarithm and argument without branches, so that loops vectorise. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "solver/base/numbers.h"
#include "solver/bem/curve.h"

/* For the body of a vector loop, which must hold no call. */
#define INLINED static inline __attribute__((always_inline))

INLINED vec2 conjugate(vec2 a) { return (vec2){a.x, -a.y}; }
INLINED vec2 times(vec2 a, vec2 b) { return (vec2){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x}; }
INLINED vec2 inverse(vec2 a) { return scaled(1 / dot(a, a), conjugate(a)); }
INLINED vec2 over(vec2 a, vec2 b) { return times(a, inverse(b)); }

/* condition ? a : b, in a form that the compiler cannot turn into a jump. */
INLINED double choose(bool condition, double a, double b) {
  const uint64_t mask = -(uint64_t)condition;
  return from_bits((bits_of(a) & mask) | (bits_of(b) & ~mask));
}

/* Σ qᵏ / (2k + 1) for |q| ≤ 0.04: atanh(s) / s at q = s², and atan(s) / s at q = −s². */
INLINED double odd_series(double q) {
  const double q2 = q * q;
  const double even = 1 + q2 * (1. / 5 + q2 * (1. / 9 + q2 * (1. / 13 + q2 * (1. / 17 + q2 * (1. / 21)))));
  const double odd = 1. / 3 + q2 * (1. / 7 + q2 * (1. / 11 + q2 * (1. / 15 + q2 * (1. / 19))));
  return even + q * odd;
}

/* log(a / b) for a, b > 0, as exact as the given a − b. With 2ᵏ b near a, it is
 * k log 2 + 2 atanh((a − 2ᵏ b) / (a + 2ᵏ b)), and k is the rounded difference of the two bit patterns. */
INLINED double log_ratio_near(double a, double b, double a_minus_b) {
  const uint64_t bias = 1ULL << 63, biased_k = (bits_of(a) - bits_of(b) + bias + (1ULL << 51)) >> 52;
  const double k = from_bits(bits_of(0x1p52) | biased_k) - (0x1p52 + 2048);
  const double near_a = from_bits(bits_of(b) + (biased_k << 52) - bias);
  const double s = choose(k == 0, a_minus_b, a - near_a) / (a + near_a);
  return k * M_LN2 + 2 * s * odd_series(s * s);
}

INLINED double log_ratio(double a, double b) { return log_ratio_near(a, b, a - b); }

/* atan2(z.y, z.x) for z ≠ 0: z is mirrored into the first octant and turned back by 0, π/8 or π/4. */
INLINED double argument(vec2 z) {
  const double tan_pi_16 = 0.198912367379658, tan_3_pi_16 = 0.668178637919299, tan_pi_8 = 0.41421356237309505;
  const double x = fabs(z.x), y = fabs(z.y), low = choose(y > x, x, y), high = choose(y > x, y, x);
  const bool small = low<tan_pi_16 * high, large = low> tan_3_pi_16 * high;
  const double turn = choose(small, 0, choose(large, M_PI / 4, M_PI / 8));
  const double slope = choose(small, 0, choose(large, 1, tan_pi_8));
  const double s = (low - slope * high) / (high + slope * low);
  const double in_octant = turn + s * odd_series(-s * s);
  const double in_quadrant = choose(y > x, M_PI / 2 - in_octant, in_octant);
  return copysign(choose(z.x < 0, M_PI - in_quadrant, in_quadrant), z.y);
}

/* F = ∫_a^b dy / (x − y) = log((x − a) / (x − b)), to rounding however near or far x is. */
INLINED vec2 cauchy_integral(vec2 from_a, vec2 from_b, vec2 along) {
  const double a2 = dot(from_a, from_a), b2 = dot(from_b, from_b);
  const double sine = choose(a2 < b2, cross(from_a, along), cross(from_b, along));
  return (vec2){log_ratio_near(a2, b2, dot(along, add(from_a, from_b))) / 2,
                argument((vec2){dot(from_a, from_b), sine})};
}
