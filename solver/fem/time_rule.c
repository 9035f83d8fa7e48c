#include "solver/fem/time_rule.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

#include "solver/base/sorted.h"
#include "solver/fem/quadrature.h"

enum { MOST_PIECES = 400, COARSE_POINTS = 6, BOTH_RULES = TIME_RULE_POINTS + COARSE_POINTS };

/* Disagreements, against the integral of |θ|. A whole span may pass with the first, since the finer rule is then far
 * better; near a singularity it is not. A piece that is left with the third lies on a pole. */
static const double SMOOTH_ENOUGH = 1e-9, TOLERANCE = 1e-13, POLE_SHARE = 1e-5;

typedef struct {
  double from, to;
  double doubt; /* the largest disagreement of any function */
} time_piece;

/* One function on a piece: how far the rules disagree on its first two moments, and the integral of its size. */
static fembem_status compare_rules(const time_integrand *f, int k, double from, double to, double *gap, double *size,
                                   fembem_error *err) {
  struct rule_point q[BOTH_RULES];
  double t[BOTH_RULES], theta[BOTH_RULES], mean = 0, moment = 0;
  for (int i = 0; i < BOTH_RULES; i++) {
    q[i] = i < TIME_RULE_POINTS ? gauss_8.points[i] : gauss_6.points[i - TIME_RULE_POINTS];
    t[i] = from + q[i].s * (to - from);
  }
  time_function_values(&f->functions[k], BOTH_RULES, t, theta);
  *size = 0;
  for (int i = 0; i < BOTH_RULES; i++) {
    if (!isfinite(theta[i]))
      return fail_at(err, FEMBEM_NOT_FINITE, f->place, "the value is %s at t = %.9g, everywhere",
                     isnan(theta[i]) ? "not a number" : "infinite", t[i]);
    const double part = (to - from) * q[i].weight * theta[i] * (f->squared ? theta[i] : 1);
    mean += i < TIME_RULE_POINTS ? part : -part;
    moment += q[i].s * (i < TIME_RULE_POINTS ? part : -part);
    *size += fabs(part) / 2;
  }
  *gap = fabs(mean) + fabs(moment);
  return FEMBEM_OK;
}

static bool can_halve(const time_piece *piece) { return piece->to - piece->from > 1024 * DBL_EPSILON * piece->to; }

static time_piece *worst_piece(int count, time_piece *pieces) {
  time_piece *worst = NULL;
  for (time_piece *piece = pieces; piece < pieces + count; piece++)
    if (piece->doubt > (worst ? worst->doubt : TOLERANCE) && can_halve(piece)) worst = piece;
  return worst;
}

/* Halves the pieces, which cover a span of this length, until function k is content or there are `most`. */
static fembem_status fit_pieces(const time_integrand *f, int k, int most, int *count, time_piece *pieces, double length,
                                double *pole, fembem_error *err) {
  double total = 0, size, largest = 0;
  for (int i = 0; i < *count; i++) {
    TRY(compare_rules(f, k, pieces[i].from, pieces[i].to, &pieces[i].doubt, &size, err));
    total += size;
    largest = fmax(largest, pieces[i].doubt);
  }
  if (largest <= SMOOTH_ENOUGH * total) return FEMBEM_OK;
  for (int i = 0; i < *count; i++) pieces[i].doubt /= total;

  for (time_piece *left; *count < most && (left = worst_piece(*count, pieces));) {
    time_piece *halves[2] = {left, &pieces[(*count)++]};
    *halves[1] = (time_piece){.from = (left->from + left->to) / 2, .to = left->to};
    left->to = halves[1]->from;
    for (int i = 0; i < 2; i++) {
      TRY(compare_rules(f, k, halves[i]->from, halves[i]->to, &halves[i]->doubt, &size, err));
      halves[i]->doubt /= total;
    }
  }
  for (const time_piece *piece = pieces; piece < pieces + *count; piece++)
    if (piece->doubt > POLE_SHARE && piece->to - piece->from < 1e-6 * length) *pole = piece->from;
  return FEMBEM_OK;
}

static fembem_status visit_span(const time_integrand *f, double from, double to, time_visitor *visit, void *context,
                                double *pole, fembem_error *err) {
  time_piece pieces[MOST_PIECES];
  pieces[0] = (time_piece){.from = from, .to = to};
  int count = 1;
  for (int k = 0; k < f->function_count; k++) {
    const int most = k + 1 == f->function_count ? MOST_PIECES : (count + MOST_PIECES) / 2;
    if (f->functions[k].at) TRY(fit_pieces(f, k, most, &count, pieces, to - from, pole, err));
  }
  for (const time_piece *piece = pieces; piece < pieces + count; piece++) {
    double t[TIME_RULE_POINTS], weight[TIME_RULE_POINTS];
    for (int i = 0; i < TIME_RULE_POINTS; i++) {
      t[i] = piece->from + gauss_8.points[i].s * (piece->to - piece->from);
      weight[i] = gauss_8.points[i].weight * (piece->to - piece->from);
    }
    visit(context, t, weight);
  }
  return FEMBEM_OK;
}

double next_break(int count, const double *breaks, double from, double to) {
  const double rounding = 1024 * DBL_EPSILON;
  const int next = first_above(count, breaks, from * (1 + rounding));
  return next < count && breaks[next] < to * (1 - rounding) ? breaks[next] : to;
}

fembem_status time_rule_visit(const time_integrand *f, double t0, double t1, time_visitor *visit, void *context,
                              double *pole, fembem_error *err) {
  while (t0 < t1) {
    double to = next_break(f->jump_count, f->jumps, t0, t1);
    for (int k = 0; k < f->function_count; k++)
      to = next_break(f->functions[k].kink_count, f->functions[k].kinks, t0, to);
    TRY(visit_span(f, t0, to, visit, context, pole, err));
    t0 = to;
  }
  return FEMBEM_OK;
}
