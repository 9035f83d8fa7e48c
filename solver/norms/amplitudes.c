#include "solver/norms/amplitudes.h"

#include <math.h>

#include "solver/base/vectors.h"

typedef struct {
  const time_integrand *theta;
  double t0, tau;
  bool sloped;
  amplitude_parts *parts;
} step_fit;

/* 2s − 1, or 0 for a fit without slopes. */
static double tilt(const step_fit *fit, double t) { return fit->sloped ? 2 * (t - fit->t0) / fit->tau - 1 : 0; }

static void add_moments(void *context, const double t[TIME_RULE_POINTS], const double weight[TIME_RULE_POINTS]) {
  const step_fit *fit = context;
  double theta[TIME_RULE_POINTS];
  for (int k = 0; k < fit->parts->count; k++) {
    time_function_values(&fit->theta->functions[k], TIME_RULE_POINTS, t, theta);
    for (int i = 0; i < TIME_RULE_POINTS; i++) {
      fit->parts->mean[k] += weight[i] / fit->tau * theta[i];
      fit->parts->slope[k] += 3 * weight[i] / fit->tau * theta[i] * tilt(fit, t[i]);
    }
  }
}

static void add_rest(void *context, const double t[TIME_RULE_POINTS], const double weight[TIME_RULE_POINTS]) {
  const step_fit *fit = context;
  amplitude_parts *parts = fit->parts;
  double rho[MOST_TERMS][TIME_RULE_POINTS];
  for (int k = 0; k < parts->count; k++) {
    time_function_values(&fit->theta->functions[k], TIME_RULE_POINTS, t, rho[k]);
    for (int i = 0; i < TIME_RULE_POINTS; i++) rho[k][i] -= parts->mean[k] + parts->slope[k] * tilt(fit, t[i]);
  }
  for (int k = 0; k < parts->count; k++)
    for (int l = 0; l < parts->count; l++)
      for (int i = 0; i < TIME_RULE_POINTS; i++) parts->rest.at[k][l] += weight[i] / fit->tau * rho[k][i] * rho[l][i];
}

fembem_status amplitudes_resolve(const time_integrand *theta, double t0, double t1, bool sloped, amplitude_parts *out,
                                 fembem_error *err) {
  *out = (amplitude_parts){.count = theta->function_count};
  step_fit fit = {theta, t0, t1 - t0, sloped, out};
  double pole = NAN;
  TRY(time_rule_visit(theta, t0, t1, add_moments, &fit, &pole, err));
  TRY(time_rule_visit(theta, t0, t1, add_rest, &fit, &pole, err));
  out->unbounded = !isnan(pole);
  return FEMBEM_OK;
}

double rest_squared(const amplitude_parts *parts, const term_matrix *gram) {
  double sum = 0;
  for (int k = 0; k < parts->count; k++) sum += vector_dot(parts->count, parts->rest.at[k], gram->at[k]);
  return parts->unbounded ? INFINITY : sum;
}

double combination_squared(int count, const term_matrix *gram, const double *a) {
  double sum = 0;
  for (int k = 0; k < count; k++) sum += a[k] * vector_dot(count, gram->at[k], a);
  return sum;
}
