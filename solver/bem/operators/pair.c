/* The closed form integrates along the longer element first. What is left are means along the shorter one, seen from
 * the two ends of the longer, and those have a series where their own closed form would cancel. */
#include "solver/bem/operators/pair.h"

#include "solver/bem/operators.h"

/* An element c + s h seen from a point p, with z = c − p and α = h / z. */
typedef struct {
  vec2 z;
  vec2 mean, moment; /* of log(1 + αs) and s log(1 + αs) */
} log_means;

static vec2 z_log_z(vec2 z) {
  const double square = dot(z, z);
  return square > 0 ? times(z, (vec2){log_ratio(square, 1) / 2, argument(z)}) : z;
}

static log_means log_means_from(vec2 p, const bem_element *e) {
  const vec2 h = scaled(0.5, sub(e->b, e->a)), z = add(sub(e->a, p), h), per_z = inverse(z), alpha = times(h, per_z);
  log_means seen = {.z = z};
  if (dot(alpha, alpha) < 1. / 16) {
    vec2 power = alpha;
    for (int k = 1; k == 1 || dot(power, power) > 1e-30 * dot(alpha, alpha); k += 2) {
      seen.moment = add(seen.moment, scaled(1. / (k * (k + 2)), power));
      power = times(power, alpha);
      seen.mean = sub(seen.mean, scaled(1. / ((k + 1) * (k + 2)), power));
      power = times(power, alpha);
    }
    return seen;
  }
  /* With u, v = 1 ± α: mean = (u log u − v log v) / 2α − 1, moment = 1 / 2α − (v u log u − u v log v) / 4α². */
  const vec2 u = times(sub(e->b, p), per_z), v = times(sub(e->a, p), per_z), per_2_alpha = inverse(scaled(2, alpha));
  const vec2 u_log_u = z_log_z(u), v_log_v = z_log_z(v);
  seen.mean = sub(times(sub(u_log_u, v_log_v), per_2_alpha), (vec2){1, 0});
  seen.moment = times(per_2_alpha, sub((vec2){1, 0}, times(per_2_alpha, sub(times(v, u_log_u), times(u, v_log_v)))));
  return seen;
}

pair_means pair_exact(const bem_element *e, const bem_element *f, double radius) {
  const vec2 along_e = sub(e->b, e->a), along_f = sub(f->b, f->a);
  const bool trial_is_longer = dot(along_e, along_e) <= dot(along_f, along_f);
  const bem_element *shorter = trial_is_longer ? e : f, *longer = trial_is_longer ? f : e;
  const vec2 along = trial_is_longer ? along_f : along_e, h = scaled(0.5, trial_is_longer ? along_e : along_f);
  const log_means a = log_means_from(longer->a, shorter), b = log_means_from(longer->b, shorter);

  /* Means along the shorter of F = log((x − a) / (x − b)), of s F, and of (x − a) F / (b − a). */
  const vec2 F = add(cauchy_integral(a.z, b.z, along), sub(a.mean, b.mean)), s_F = sub(a.moment, b.moment);
  const vec2 ramp_F = over(add(times(a.z, F), times(h, s_F)), along);

  const double logarithm = ramp_F.x + log_ratio(dot(b.z, b.z), radius * radius) / 2 + b.mean.x - 1;
  if (trial_is_longer) return (pair_means){logarithm, F, 2 * ramp_F.y - F.y};
  const vec2 ratio = scaled(-1, over(along_f, along_e));
  return (pair_means){logarithm, times(ratio, F), times(ratio, s_F).y};
}

/* (x − y) / |x − y|² is the conjugate of 1 / (x − y). */
vec2 bem_mutual_force(const bem_element *e, const bem_element *f) {
  const vec2 h_e = scaled(0.5, sub(e->b, e->a)), h_f = scaled(0.5, sub(f->b, f->a));
  const vec2 z = add(sub(e->a, f->a), sub(h_e, h_f));
  const bool far = norm(h_e) + norm(h_f) <= FAR_RATIO * norm(z);
  const vec2 cauchy = far ? pair_series(z, h_e, h_f, 1, FAR_TERMS).cauchy : pair_exact(e, f, 1).cauchy;
  return scaled(2 * norm(h_e) / norm(h_f), times(conjugate(cauchy), h_f));
}
