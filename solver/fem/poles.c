#include "solver/fem/poles.h"

#include <float.h>

enum { SAMPLES = RULE_MOST_POINTS, MOST_ZOOMS = 16, TELLING_ZOOMS = 5 };

/* distance^−p has an integral up to p = 1, but beyond this much of it lies nearer to the line than any rule comes. */
static const double POLE_POWER = 0.85;

/* Two cuts, as (s, t) in a cell. They reach all three sides and miss the corners, where a pole may have an integral. */
static const vec2 CUTS[2][2] = {{{0.31, 0}, {0, 0.43}}, {{0.57, 0}, {0.37, 0.63}}};

/* A stretch of a cut, and the least |f| on it. */
typedef struct {
  vec2 from, to;
  double least;
} stretch;

bool is_above_rounding(const load_domain *domain, int element, double share_of_side) {
  const element_geometry e = domain_element(domain, element);
  return share_of_side * distance(e.corner[0], e.corner[1]) > 32768 * DBL_EPSILON * norm(e.corner[0]);
}

fembem_status refuse_pole_at(const load_domain *domain, const space_function *f, vec2 point, fembem_error *err) {
  return fail_at(err, FEMBEM_NOT_FINITE, f->place ? f->place : domain->place,
                 "the value grows too fast near the point (%.6g, %.6g) m to be integrated", point.x, point.y);
}

static void sample_along(const load_domain *domain, cell c, const stretch *along, cell_batch *out) {
  plain_rule rule = {.count = SAMPLES};
  for (int i = 0; i < SAMPLES; i++) {
    const vec2 p = between(along->from, along->to, (i + 0.5) / SAMPLES);
    rule.points[i] = (struct rule_point){p.x, p.y, 1.0 / SAMPLES};
  }
  cell_batch_fill(domain, &rule, 1, &c, out);
}

/* Notes the least |f| on a stretch, and gives the part of it around the largest. */
static stretch zoom_in(stretch *whole, const double *f) {
  int peak = 0;
  whole->least = fabs(f[0]);
  for (int i = 1; i < SAMPLES; i++) {
    whole->least = fmin(whole->least, fabs(f[i]));
    if (fabs(f[i]) > fabs(f[peak])) peak = i;
  }
  return (stretch){.from = between(whole->from, whole->to, fmax(peak - 1, 0) / SAMPLES),
                   .to = between(whole->from, whole->to, fmin(peak + 2, SAMPLES) / SAMPLES)};
}

/* Whether |f| has grown with each of the last zooms, and over all of them like length^−POLE_POWER. */
static bool keeps_growing(const stretch *last) {
  const stretch *first = last - TELLING_ZOOMS;
  for (const stretch *s = first; s < last; s++)
    if (!(s->least > 0 && s[1].least > 1.5 * s->least)) return false;
  return last->least / first->least >
         pow(distance(first->from, first->to) / distance(last->from, last->to), POLE_POWER);
}

fembem_status refuse_line_pole(const load_domain *domain, cell c, const space_function *f, double t,
                               fembem_error *err) {
  const double side = cell_side(c);
  for (int cut = 0; cut < 2; cut++) {
    stretch zooms[MOST_ZOOMS + 1] = {{.from = CUTS[cut][0], .to = CUTS[cut][1]}};
    cell_batch batch;
    int count = 0;
    for (; count < MOST_ZOOMS; count++) {
      const double length = distance(zooms[count].from, zooms[count].to);
      if (length < 1e-9 || !is_above_rounding(domain, c.element, side * length)) break;
      double values[SAMPLES];
      sample_along(domain, c, &zooms[count], &batch);
      TRY(function_evaluate(f, domain->place, &batch.points, t, values, err));
      zooms[count + 1] = zoom_in(&zooms[count], values);
    }
    if (count > TELLING_ZOOMS && keeps_growing(&zooms[count - 1]))
      return refuse_pole_at(domain, f, (vec2){batch.x[0], batch.y[0]}, err);
  }
  return FEMBEM_OK;
}
