#include "solver/norms/fine_layer.h"

#include "solver/base/vectors.h"
#include "solver/bem/operators.h"

/* Elements are near if their midpoints are closer than this many times the sum of their lengths. */
static const double NEAR = 2.1;

typedef struct {
  int e, f; /* e ≤ f */
  double V[SLICES][SLICES];
} near_pair;

typedef struct {
  vec2 middle, tangent;
  double length;
  vec2 dipole; /* of the density in hand, over 2π */
} layer_element;

struct fine_layer {
  int count, pair_count;
  layer_element *elements;
  near_pair *pairs;
};

static bool are_near(const layer_element *e, const layer_element *f) {
  const vec2 d = sub(e->middle, f->middle);
  const double reach = NEAR * (e->length + f->length);
  return dot(d, d) < reach * reach;
}

static fembem_status integrate_pair(const bem_curve *curve, near_pair *pair, fembem_error *err) {
  const int count = pair->e == pair->f ? SLICES : 2 * SLICES;
  bem_element slices[2 * SLICES];
  double V[4 * SLICES * SLICES];
  for (int j = 0; j < count; j++) slices[j] = slice_of(&curve->elements[j < SLICES ? pair->e : pair->f], j % SLICES);
  const bem_curve both = {.element_count = count, .elements = slices, .radius = curve->radius};
  TRY(bem_assemble(&both, &(run_control){0}, V, NULL, err));
  for (int i = 0; i < SLICES; i++) vector_copy(SLICES, V + i * count + count - SLICES, pair->V[i]);
  return FEMBEM_OK;
}

fembem_status fine_layer_create(const bem_curve *curve, const run_control *control, arena *pool, fine_layer **out,
                                fembem_error *err) {
  const int n = curve->element_count;
  fine_layer *layer = *out = ARRAY(pool, fine_layer, 1);
  layer_element *elements = ARRAY(pool, layer_element, n);
  if (!layer || !elements) return fail_no_memory(err);
  size_t pair_count = 0;
  for (int f = 0; f < n; f++) {
    const vec2 a = curve->elements[f].a, b = curve->elements[f].b;
    elements[f] = (layer_element){
        .middle = between(a, b, 0.5), .tangent = scaled(1 / distance(a, b), sub(b, a)), .length = distance(a, b)};
    for (int e = 0; e <= f; e++) pair_count += are_near(&elements[e], &elements[f]);
  }
  *layer = (fine_layer){.count = n, .elements = elements, .pairs = ARRAY(pool, near_pair, pair_count)};
  if (!layer->pairs) return fail_no_memory(err);

  for (int f = 0; f < n; f++) {
    TRY(control_poll(control, PHASE_BOUNDARY, (double)f / n, err));
    for (int e = 0; e <= f; e++) {
      if (!are_near(&elements[e], &elements[f])) continue;
      near_pair *pair = &layer->pairs[layer->pair_count++];
      *pair = (near_pair){.e = e, .f = f};
      TRY(integrate_pair(curve, pair, err));
    }
  }
  return FEMBEM_OK;
}

/* How far the middle of slice j lies from the element's. */
static double slice_offset(const layer_element *e, int j) { return e->length * ((j + 0.5) / SLICES - 0.5); }

/* A dipole p has the potential p · d / 2π|d|² at the offset d. On f it is taken as linear. */
static void far_field(const fine_layer *layer, const layer_element *f, double *V_psi) {
  double potential = 0, slope = 0;
  for (const layer_element *e = layer->elements; e < layer->elements + layer->count; e++) {
    if (are_near(e, f)) continue;
    const vec2 d = sub(f->middle, e->middle);
    const double inverse = 1 / dot(d, d), value = dot(e->dipole, d) * inverse;
    potential += value;
    slope += (dot(e->dipole, f->tangent) - 2 * value * dot(d, f->tangent)) * inverse;
  }
  for (int j = 0; j < SLICES; j++) V_psi[j] = f->length / SLICES * (potential + slope * slice_offset(f, j));
}

void fine_layer_apply(fine_layer *layer, const double *psi, double *V_psi) {
  for (int k = 0; k < layer->count; k++) {
    layer_element *e = &layer->elements[k];
    double moment = 0;
    for (int j = 0; j < SLICES; j++) moment += psi[SLICES * k + j] * e->length / SLICES * slice_offset(e, j);
    e->dipole = scaled(moment / (2 * M_PI), e->tangent);
  }
  for (int f = 0; f < layer->count; f++) far_field(layer, &layer->elements[f], V_psi + SLICES * f);
  for (const near_pair *pair = layer->pairs; pair < layer->pairs + layer->pair_count; pair++)
    for (int i = 0; i < SLICES; i++)
      for (int j = 0; j < SLICES; j++) {
        V_psi[SLICES * pair->e + i] += pair->V[i][j] * psi[SLICES * pair->f + j];
        if (pair->e != pair->f) V_psi[SLICES * pair->f + j] += pair->V[i][j] * psi[SLICES * pair->e + i];
      }
}
