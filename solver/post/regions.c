#include "solver/post/regions.h"

#include "solver/fem/element.h"

/* factor times one number of a frame. */
typedef struct {
  frame_slot slot;
  int index;
  double factor;
} frame_entry;

/* J = source + coil + c (voltage − ∂t u), the last where there are eddies. */
typedef struct {
  frame_entry source, coil, voltage;
  bool eddies;
} current_recipe;

static double entry_value(frame_entry e, const frame *f) {
  return e.factor != 0 ? e.factor * frame_at(f, e.slot, e.index) : 0;
}
static void add_entry(form_builder *b, frame_entry e, double scale) { form_add(b, e.slot, e.index, scale * e.factor); }

static current_recipe recipe_of(const pencil *p, int t, double area) {
  const discrete_space *space = p->space;
  current_recipe r = {.eddies = has_mass(&space->problem, t) && space->material.capacity[t] > 0};
  if (p->layout.source >= 0) r.source = (frame_entry){SLOT_DATA, p->layout.source + t, 1 / area};
  const int k = circuit_of(&space->problem, t);
  if (k < 0) return r;
  const int scalar = space->unknowns.scalar[t], drive = p->layout.drive + k;
  switch (space->problem.circuits[k].kind) {
  case CIRCUIT_SOLID_CURRENT:
  case CIRCUIT_ISOLATED: r.voltage = (frame_entry){SLOT_RATE, scalar, scalar >= 0}; break;
  case CIRCUIT_SOLID_VOLTAGE: r.voltage = (frame_entry){SLOT_DATA, drive, 1}; break;
  case CIRCUIT_COIL_CURRENT: r.coil = (frame_entry){SLOT_DATA, drive, 1 / space->circuits[k].area}; break;
  case CIRCUIT_COIL_VOLTAGE: r.coil = (frame_entry){SLOT_STATE, scalar, -1 / space->circuits[k].area}; break;
  case CIRCUIT_COIL_DENSITY: break;
  }
  return r;
}

/* U − ∂t u at the corners. */
static void driving_field(const pencil *p, const frame *f, int t, const current_recipe *r, double e[3]) {
  const double *rate = f->slot[SLOT_RATE], U = entry_value(r->voltage, f);
  for (int i = 0; i < 3; i++) e[i] = U - (rate ? node_value(p, rate, p->space->mesh->triangles[t][i]) : 0);
}

double triangle_source(const pencil *p, const frame *f, int t, double area) {
  const current_recipe r = recipe_of(p, t, area);
  double total = area * (entry_value(r.source, f) + entry_value(r.coil, f)), e[3];
  if (!r.eddies) return total;
  driving_field(p, f, t, &r, e);
  for (int i = 0; i < 3; i++) total += mass_row(&p->material, t, area, i) * e[i];
  return total;
}

double driven_current(const pencil *p, const frame *f, int t, const double lambda[3]) {
  const current_recipe r = recipe_of(p, t, 1);
  double e[3] = {0, 0, 0};
  if (r.eddies) driving_field(p, f, t, &r, e);
  return entry_value(r.coil, f) + p->material.capacity[t] * (lambda[0] * e[0] + lambda[1] * e[1] + lambda[2] * e[2]);
}

unsigned source_slots(const pencil *p, int t) {
  const current_recipe r = recipe_of(p, t, 1);
  unsigned slots = datum_is_zero(&p->space->problem.regions[p->space->mesh->patch[t]].source) ? 0 : SLOT_BIT(SLOT_DATA);
  if (r.coil.factor != 0) slots |= SLOT_BIT(r.coil.slot);
  if (r.eddies) slots |= SLOT_BIT(SLOT_RATE) | (r.voltage.factor != 0 ? SLOT_BIT(r.voltage.slot) : 0);
  return slots;
}

vec2 triangle_gradient(const pencil *p, const frame *f, int t) {
  if (!f->slot[SLOT_STATE]) return (vec2){0, 0};
  const triangle_shape shape = shape_of(p->space->mesh, t);
  double u[3];
  pencil_triangle_variation(p, f->slot[SLOT_STATE], t, u);
  return gradient_of(&shape, u);
}

static void add_triangle_mean(form_builder *b, frame_slot slot, int t, double weight) {
  for (int i = 0; i < 3; i++) form_add_node(b, slot, b->p->space->mesh->triangles[t][i], weight / 3);
}

void form_add_mean(form_builder *b, frame_slot slot, const triangle_set *set) {
  for (const int *t = set->triangles; t < set->triangles + set->count; t++)
    add_triangle_mean(b, slot, *t, triangle_area(b->p->space->mesh, *t) / set->area);
}

static bool current_is_given(circuit_kind kind) { return kind == CIRCUIT_SOLID_CURRENT || kind == CIRCUIT_ISOLATED; }

/* A whole conductor with a given current reports just that, with no rounding from the eddies that cancel in it. */
fembem_status form_add_total_current(form_builder *b, const triangle_set *set, fembem_error *err) {
  const discrete_space *space = b->p->space;
  const field_problem *problem = &space->problem;
  SCRATCH(scratch);
  int *left_out = ARRAY(&scratch, int, problem->circuit_count + 1);
  if (!left_out) return fail_no_memory(err);
  left_out++; /* for the circuit −1 */
  for (int t = 0; t < space->mesh->triangle_count; t++) left_out[circuit_of(problem, t)]++;
  for (int i = 0; i < set->count; i++) left_out[circuit_of(problem, set->triangles[i])]--;
  for (int k = 0; k < problem->circuit_count; k++)
    if (left_out[k] == 0 && current_is_given(problem->circuits[k].kind))
      form_add(b, SLOT_DATA, b->p->layout.drive + k, 1);

  for (const int *t = set->triangles; t < set->triangles + set->count; t++) {
    const int k = circuit_of(problem, *t);
    const double area = triangle_area(space->mesh, *t);
    const current_recipe r = recipe_of(b->p, *t, area);
    add_entry(b, r.source, area);
    add_entry(b, r.coil, area);
    if (!r.eddies || (k >= 0 && left_out[k] == 0 && current_is_given(problem->circuits[k].kind))) continue;
    for (int i = 0; i < 3; i++) {
      const double conductance = mass_row(&b->p->material, *t, area, i);
      add_entry(b, r.voltage, conductance);
      form_add_node(b, SLOT_RATE, space->mesh->triangles[*t][i], -conductance);
    }
  }
  return FEMBEM_OK;
}

/* The mean over the area of U in a solid conductor, and of J / c + ∂t u elsewhere. */
void form_add_voltage(form_builder *b, const triangle_set *set) {
  const discrete_space *space = b->p->space;
  for (const int *t = set->triangles; t < set->triangles + set->count; t++) {
    const int k = circuit_of(&space->problem, *t);
    const double area = triangle_area(space->mesh, *t), weight = area / set->area;
    const current_recipe r = recipe_of(b->p, *t, area);
    if (r.voltage.factor != 0) {
      add_entry(b, r.voltage, weight);
    } else if (k >= 0 && space->problem.circuits[k].kind == CIRCUIT_COIL_VOLTAGE) {
      form_add(b, SLOT_DATA, b->p->layout.drive + k, weight);
    } else {
      add_triangle_mean(b, SLOT_RATE, *t, weight);
      if (k < 0 || space->circuits[k].conductance == 0) continue;
      const double resistivity = space->circuits[k].area / space->circuits[k].conductance;
      add_entry(b, r.source, weight * resistivity);
      add_entry(b, r.coil, weight * resistivity);
    }
  }
}

typedef struct {
  const pencil *p;
  const double *k;
  double scale;
  int count, *triangles; /* those of the set where k > 0 */
} region_integral;

static region_integral *integral_over(const pencil *p, const triangle_set *set, const double *k, double scale,
                                      arena *pool) {
  region_integral *integral = ARRAY(pool, region_integral, 1);
  int *triangles = ARRAY(pool, int, set->count);
  if (pool->failed) return NULL;
  *integral = (region_integral){p, k, scale, 0, triangles};
  for (int i = 0; i < set->count; i++)
    if (k[set->triangles[i]] > 0) triangles[integral->count++] = set->triangles[i];
  return integral;
}

static void gradient_factors(const void *context, const frame *f, int first, int count, double *a, double *b) {
  const region_integral *integral = context;
  for (int i = 0; i < count; i++, a += 2, b += 2) {
    const int t = integral->triangles[first + i];
    const vec2 g = triangle_gradient(integral->p, f, t);
    const double weight = integral->scale * integral->k[t] * triangle_area(integral->p->space->mesh, t);
    a[0] = g.x;
    a[1] = g.y;
    b[0] = weight * g.x;
    b[1] = weight * g.y;
  }
}

fembem_status gradient_square_form(const pencil *p, const triangle_set *set, const double *k, double scale, arena *pool,
                                   quadratic_form *out, fembem_error *err) {
  const region_integral *integral = integral_over(p, set, k, scale, pool);
  if (!integral) return fail_no_memory(err);
  *out = (quadratic_form){.item_count = integral->count,
                          .width = 2,
                          .left = SLOT_BIT(SLOT_STATE),
                          .right = SLOT_BIT(SLOT_STATE),
                          .factors = gradient_factors,
                          .context = integral};
  return FEMBEM_OK;
}

/* eᵀ mass(c) e, with e = J / c at the corners. */
static void loss_factors(const void *context, const frame *f, int first, int count, double *a, double *b) {
  const region_integral *integral = context;
  const pencil *p = integral->p;
  for (int n = 0; n < count; n++, a += 3, b += 3) {
    const int t = integral->triangles[first + n];
    const double area = triangle_area(p->space->mesh, t);
    const current_recipe r = recipe_of(p, t, area);
    const double imposed = (entry_value(r.source, f) + entry_value(r.coil, f)) / integral->k[t];
    a[0] = a[1] = a[2] = 0;
    if (r.eddies) driving_field(p, f, t, &r, a);
    for (int i = 0; i < 3; i++) {
      a[i] += imposed;
      b[i] = 0;
    }
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 3; j++) b[i] += mass_entry(&p->material, t, area, i, j) * a[j];
  }
}

fembem_status joule_loss_form(const pencil *p, const triangle_set *set, arena *pool, quadratic_form *out,
                              fembem_error *err) {
  const region_integral *integral = integral_over(p, set, p->material.capacity, 1, pool);
  if (!integral) return fail_no_memory(err);
  unsigned slots = 0;
  for (int i = 0; i < integral->count; i++) slots |= source_slots(p, integral->triangles[i]);
  *out = (quadratic_form){.item_count = integral->count,
                          .width = 3,
                          .left = slots,
                          .right = slots,
                          .factors = loss_factors,
                          .context = integral};
  return FEMBEM_OK;
}
