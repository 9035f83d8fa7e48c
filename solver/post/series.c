#include "solver/post/series.h"

#include "solver/base/numbers.h"
#include "solver/post/forms/project.h"

enum { QUADRATICS = 4, MOST_FOLDED = 100 };

static quadratic_form *quadratic_of(series *s, int k) { return &s->quadratic[k / 2][k % 2]; }

static fembem_status make_room(series_set *set, fembem_error *err) {
  int room = 0;
  for (series *s = set->list; s < set->list + set->count; s++)
    for (int k = 0; k < QUADRATICS; k++)
      if (quadratic_of(s, k)->item_count > 0) room = larger(room, quadratic_room(quadratic_of(s, k)));
  return (set->work = ARRAY(&set->memory, double, 2 * room)) ? FEMBEM_OK : fail_no_memory(err);
}

/* Either each step computes the layers, or each form that reads them is folded once: whichever is less work. */
static fembem_status settle_layers(series_set *set, form_builder *builder, fembem_error *err) {
  int readers = 0;
  for (series *s = set->list; s < set->list + set->count; s++) {
    for (int k = 0; k < s->linear_count; k++) readers += s->linear[k].part[SLOT_LAYERS].count > 0;
    for (int k = 0; k < QUADRATICS; k++)
      set->reads_layers |= quadratic_of(s, k)->item_count > 0 && quadratic_of(s, k)->left & SLOT_BIT(SLOT_LAYERS);
  }
  set->reads_layers |= readers > 0 && (readers > set->p->space->problem.time.steps || readers > MOST_FOLDED);
  for (series *s = set->list; s < set->list + set->count && !set->reads_layers; s++)
    for (int k = 0; k < s->linear_count; k++) TRY(form_fold_layers(builder, &set->memory, &s->linear[k], err));
  return FEMBEM_OK;
}

fembem_status series_build(series_set *set, form_builder *builder, surveyor *survey, const solve_request *request,
                           fembem_error *err) {
  set->p = builder->p;
  set->count = request->series_count;
  if (!(set->list = ARRAY(&set->memory, series, set->count))) return fail_no_memory(err);
  int points = 0;
  for (int k = 0; k < set->count; k++) points += request->series[k].what <= POINT_GRADIENT;
  if (points > 0) TRY(surveyor_prepare(survey, set->p->space, points, err));
  for (int k = 0; k < set->count; k++) {
    TRY(control_poll(set->p->space->control, PHASE_OUTPUT, 0, err));
    TRY(series_define(&request->series[k], builder, survey, &set->memory, &set->list[k], err));
  }
  TRY(settle_layers(set, builder, err));
  return make_room(set, err);
}

fembem_status series_project(series_set *set, const frame_basis *basis, fembem_error *err) {
  SCRATCH(scratch);
  projector onto;
  TRY(projector_create(set->p, basis, set->reads_layers, &scratch, &onto, err));
  for (series *s = set->list; s < set->list + set->count; s++) {
    TRY(control_poll(set->p->space->control, PHASE_STEP, 0, err));
    for (int k = 0; k < s->linear_count; k++) TRY(project_linear(&onto, &set->memory, &s->linear[k], err));
    for (int k = 0; k < QUADRATICS; k++)
      if (quadratic_of(s, k)->item_count > 0) TRY(project_quadratic(&onto, &set->memory, quadratic_of(s, k), err));
  }
  set->reads_layers = false;
  return make_room(set, err);
}

static double component_value(const series *s, int c, const frame *f, double *work) {
  double value = 0;
  if (s->kind == SERIES_PEAK) {
    for (int k = 0; k < s->linear_count; k += 2)
      value = fmax(value, norm((vec2){linear_value(&s->linear[k], f), linear_value(&s->linear[k + 1], f)}));
    return value;
  }
  if (s->linear_count > 0) value = linear_value(&s->linear[c], f);
  for (int k = 0; k < 2; k++)
    if (s->quadratic[c][k].item_count > 0) value += quadratic_value(&s->quadratic[c][k], f, work);
  return value;
}

fembem_status series_record(series_set *set, const frame *f, int n, bool has_rate, fembem_error *err) {
  for (const series *s = set->list; s < set->list + set->count; s++)
    for (int c = 0; c < s->width; c++) {
      const bool defined = s->kind != SERIES_UNDEFINED && (has_rate || !s->needs_rate);
      const double value = defined ? component_value(s, c, f, set->work) : NAN;
      s->values[(size_t)n * s->width + c] = value;
      if (defined && !isfinite(value))
        return fail(err, FEMBEM_NOT_FINITE, "a result overflows in step %d: the data or coefficients are too large", n);
    }
  return FEMBEM_OK;
}
