#include "solver/norms/sampling.h"

#include <float.h>

int datum_probes(const datum *f, double end, rule_probe *probes) {
  for (int k = 0; k < f->term_count; k++) probes[k] = (rule_probe){&f->terms[k].shape, 0};
  for (int k = 0; k < FITTING_TIMES; k++) probes[f->term_count + k] = (rule_probe){&f->general, fitting_time(k, end)};
  return f->term_count + FITTING_TIMES;
}

void step_instants(const datum *f, const full_step *step, step_rule *out) {
  *out = (step_rule){.count = 1, .weights = {1}};
  if (step->t1 == step->t0) return;
  step_rule_for(f, step->t0, step->t1, WEIGHT_ONE, out);
  for (int q = 0; q < out->count; q++) out->weights[q] *= step->t1 - step->t0;
}

int free_sides(const bem_element *e, int entry, load_segment *sides) {
  sides[0] = (load_segment){e->a, e->b, entry, entry};
  if (!e->two_sided) return 1;
  const vec2 off = scaled(1e-12 * distance(e->a, e->b) + 4 * DBL_EPSILON * norm(e->a), right_normal(e->a, e->b));
  sides[0] = (load_segment){add(e->a, off), add(e->b, off), entry, entry};
  sides[1] = (load_segment){sub(e->b, off), sub(e->a, off), entry, entry};
  return 2;
}
