#include "solver/fem/averages.h"

#include <math.h>

#include "solver/fem/quadrature.h"
#include "solver/fem/time_rule.h"

typedef struct {
  double t0, t1;
  step_weight weight;
} weighted_step;

/* The weight for each second at t. */
static double density(const weighted_step *step, double t) {
  const double tau = step->t1 - step->t0;
  return (step->weight == WEIGHT_PAPER ? 6 * (t - step->t0) / tau - 2 : 1) / tau;
}

typedef struct {
  weighted_step step;
  const time_function *theta;
  double sum, weight_sum;
} running_average;

static void add_piece(void *context, const double t[TIME_RULE_POINTS], const double weight[TIME_RULE_POINTS]) {
  running_average *average = context;
  double theta[TIME_RULE_POINTS];
  time_function_values(average->theta, TIME_RULE_POINTS, t, theta);
  for (int i = 0; i < TIME_RULE_POINTS; i++) {
    const double w = weight[i] * density(&average->step, t[i]);
    average->sum += w * theta[i];
    average->weight_sum += w;
  }
}

fembem_status amplitude_average(const datum *f, const time_function *theta, double t0, double t1, step_weight weight,
                                double *average, fembem_error *err) {
  *average = 1;
  if (!theta->at) return FEMBEM_OK;
  const time_integrand integrand = {
      .function_count = 1, .functions = theta, .jump_count = f->jump_count, .jumps = f->jumps, .place = f->place};
  running_average running = {.step = {t0, t1, weight}, .theta = theta};
  double pole = NAN;
  TRY(time_rule_visit(&integrand, t0, t1, add_piece, &running, &pole, err));
  if (!isnan(pole))
    return fail_at(err, FEMBEM_NOT_FINITE, f->place, "the value grows too fast near t = %.6g to be integrated", pole);
  /* The weights add up to 1 but for the rounding of t − t0, which is large in a late, short step. */
  *average = running.sum / running.weight_sum;
  return FEMBEM_OK;
}

/* Adds the rule for a span, with t − from = (to − from) s^power. */
static void add_span(const weighted_step *step, const plain_rule *rule, double from, double to, int power,
                     step_rule *out) {
  for (const struct rule_point *q = rule->points; q < rule->points + rule->count; q++) {
    const double stretch = pow(q->s, power - 1), t = from + (to - from) * q->s * stretch;
    out->times[out->count] = t;
    out->weights[out->count++] = q->weight * (to - from) * power * stretch * density(step, t);
  }
}

void step_rule_for(const datum *f, double t0, double t1, step_weight weight, step_rule *out) {
  const weighted_step step = {t0, t1, weight};
  out->count = 0;
  double from = t0;
  while (from < t1) {
    const bool room_for_more = out->count + 2 * gauss_3.count <= STEP_RULE_MOST;
    const double to = room_for_more ? next_break(f->jump_count, f->jumps, from, t1) : t1;
    if (from == 0) {
      add_span(&step, &gauss_8, 0, to / 8, 4, out);
      add_span(&step, &gauss_8, to / 8, to, 1, out);
    } else {
      add_span(&step, &gauss_3, from, to, 1, out);
    }
    from = to;
  }
}
