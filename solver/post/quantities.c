/* The forms of each quantity. */
#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/post/fluxes.h"
#include "solver/post/force/force.h"
#include "solver/post/points/points.h"
#include "solver/post/series.h"

typedef struct {
  const series_request *request;
  form_builder *b;
  arena *pool;
  series *out;
  fembem_error *err;
} definition;

static fembem_status allow_linear(const definition *d, int count) {
  return (d->out->linear = ARRAY(d->pool, linear_form, count)) ? FEMBEM_OK : fail_no_memory(d->err);
}

static fembem_status take_linear(const definition *d) {
  if (!d->out->linear) TRY(allow_linear(d, d->out->width));
  return form_finish(d->b, d->pool, &d->out->linear[d->out->linear_count++], d->err);
}

static fembem_status undefined(const definition *d) {
  d->out->kind = SERIES_UNDEFINED;
  return FEMBEM_OK;
}

static fembem_status take_force(const definition *d, const force_forms *force) {
  for (int c = 0; c < 2; c++) {
    d->out->quadratic[c][0] = force->in_mesh[c];
    d->out->quadratic[c][1] = force->in_free_space[c];
  }
  return force->defined ? FEMBEM_OK : undefined(d);
}

static bool is_parabolic(const definition *d) { return d->b->p->space->problem.equation == EQUATION_PARABOLIC; }

static fembem_status define_point(const definition *d, const surveyor *survey) {
  const site at = probe_site(survey, d->request->point, d->request->patch_count, d->request->patches);
  if (at.home == IN_NOTHING) return undefined(d);
  for (int c = 0; c < d->out->width; c++) {
    TRY(form_add_point(d->b, &at, d->request->what == POINT_VALUE ? OF_VALUE : OF_GRADIENT_X + c, d->err));
    TRY(take_linear(d));
  }
  return FEMBEM_OK;
}

static fembem_status define_surface_peak(const definition *d) {
  SCRATCH(scratch);
  surface_spot *spots = NULL;
  int count = 0;
  TRY(surface_spots(d->b->p->space, d->request->boundary, &scratch, &count, &spots, d->err));
  TRY(allow_linear(d, 2 * count));
  d->out->kind = SERIES_PEAK;
  for (int k = 0; k < count; k++)
    for (point_quantity what = OF_GRADIENT_X; what <= OF_GRADIENT_Y; what++) {
      form_add_spot(d->b, &spots[k], what);
      TRY(take_linear(d));
    }
  return FEMBEM_OK;
}

static fembem_status define_boundary(const definition *d) {
  const int boundary = d->request->boundary;
  force_forms force;
  switch (d->request->what) {
  case BOUNDARY_FLUX:
    d->out->needs_rate = is_parabolic(d);
    TRY(form_add_flux(d->b, boundary, d->err));
    return take_linear(d);
  case BOUNDARY_CURRENT:
    d->out->needs_rate = true;
    TRY(form_add_current(d->b, boundary, d->err));
    return take_linear(d);
  case BOUNDARY_FORCE: TRY(electrode_force(d->b->p, boundary, d->pool, &force, d->err)); return take_force(d, &force);
  case BOUNDARY_PEAK: return define_surface_peak(d);
  default: form_add_boundary_mean(d->b, boundary); return take_linear(d);
  }
}

/* The capacitive state lasts far less than a step in a good conductor, so its loss says nothing about the run. */
static bool relaxes_at_once(const pencil *p, const triangle_set *set) {
  const problem_time *time = &p->space->problem.time;
  for (const int *t = set->triangles; time->steps > 0 && t < set->triangles + set->count; t++)
    if (p->material.diffusion[*t] * time->times[1] > 10 * p->material.capacity[*t]) return true;
  return false;
}

static fembem_status define_region(const definition *d) {
  const pencil *p = d->b->p;
  SCRATCH(scratch);
  triangle_set set;
  force_forms force;
  quadratic_form *quadratic = &d->out->quadratic[0][0];
  TRY(triangles_of_patches(p->space->mesh, d->request->patch_count, d->request->patches, &scratch, &set, d->err));
  if (set.count == 0) return undefined(d);
  switch (d->request->what) {
  case REGION_ENERGY:
    return gradient_square_form(p, &set, field_coefficient(p->space), 0.5, d->pool, quadratic, d->err);
  case REGION_LOSS:
    d->out->needs_rate = is_parabolic(d) ? !p->space->problem.time.from_rest : relaxes_at_once(p, &set);
    if (is_parabolic(d)) return joule_loss_form(p, &set, d->pool, quadratic, d->err);
    return gradient_square_form(p, &set, p->material.diffusion, 1, d->pool, quadratic, d->err);
  case REGION_CURRENT: TRY(form_add_total_current(d->b, &set, d->err)); return take_linear(d);
  case REGION_VOLTAGE:
    d->out->needs_rate = true;
    form_add_voltage(d->b, &set);
    return take_linear(d);
  case REGION_FORCE: TRY(region_force(p, &set, d->pool, &force, d->err)); return take_force(d, &force);
  default: form_add_mean(d->b, SLOT_STATE, &set); return take_linear(d);
  }
}

/* ½ a_e wᵀ S w. */
static void exterior_energy_factors(const void *context, const frame *f, int first, int count, double *a, double *b) {
  (void)first, (void)count;
  const pencil *p = context;
  pencil_trace(p, f->slot[SLOT_STATE], f->slot[SLOT_DATA], a);
  exterior_drop_levels(p->free_space, a, NULL);
  exterior_apply(p->free_space, false, false, a, b);
  vector_scale(p->space->gamma.node_count, p->a_e / 2, b);
}

/* From the fluxes through a few arcs, whose unequal lengths follow no symmetry of the field. */
static fembem_status define_flux_size(const definition *d, int element_count) {
  static const double ends[] = {0, 0.11, 0.3, 0.43, 0.64, 0.79, 1};
  enum { ARCS = COUNT_OF(ends) - 1 };
  TRY(allow_linear(d, ARCS));
  d->out->kind = SERIES_PEAK;
  for (int k = 0; k < ARCS; k++) {
    form_add_exterior_flux(d->b, (int)(ends[k] * element_count), (int)(ends[k + 1] * element_count), ARCS / 2.0);
    TRY(take_linear(d));
  }
  return FEMBEM_OK;
}

static fembem_status define_exterior(const definition *d) {
  const interface *gamma = &d->b->p->space->gamma;
  const int outside = interface_is_open(gamma) ? gamma->pieces[0].curve.element_count : 0; /* pockets are neutral */
  const unsigned slots = SLOT_BIT(SLOT_STATE) | SLOT_BIT(SLOT_DATA);
  switch (d->request->what) {
  case EXTERIOR_FLUX_SIZE: return define_flux_size(d, outside);
  case EXTERIOR_INFINITY:
    if (!outside) return undefined(d);
    form_add(d->b, SLOT_LAYERS, layers_infinity(gamma), 1);
    return take_linear(d);
  case EXTERIOR_ENERGY:
    d->out->quadratic[0][0] = (quadratic_form){.item_count = gamma->node_count > 0,
                                               .width = gamma->node_count,
                                               .left = slots,
                                               .right = slots,
                                               .factors = exterior_energy_factors,
                                               .context = d->b->p};
    return FEMBEM_OK;
  default:
    d->out->needs_rate = is_parabolic(d);
    if (d->b->p->space->problem.exterior.far_field == FAR_FIELD_LOG) form_add_exterior_flux(d->b, 0, outside, 1);
    return take_linear(d);
  }
}

fembem_status series_define(const series_request *request, form_builder *b, const surveyor *survey, arena *pool,
                            series *out, fembem_error *err) {
  const quantity what = request->what;
  const bool is_vector = what == POINT_GRADIENT || what == BOUNDARY_FORCE || what == REGION_FORCE;
  *out = (series){.width = is_vector ? 2 : 1, .values = request->values};
  const definition d = {request, b, pool, out, err};
  if (what <= POINT_GRADIENT) return define_point(&d, survey);
  if (what <= BOUNDARY_PEAK) return define_boundary(&d);
  return what <= REGION_FORCE ? define_region(&d) : define_exterior(&d);
}
