/* In complex numbers, the layers ρ = φ − i w′ of the whole field give ∂x u − i ∂y u = ∫ ρ / (z − ζ) ds / 2π, and the
 * stress on Γ is conj(T n) = a_e ρ times the mean of that field on its two sides. The kernel is odd, so that only
 * differences of χ count, and a body's force on itself drops out exactly. */
#include <complex.h>

#include "solver/bem/operators.h"
#include "solver/post/force/force.h"

#ifndef CMPLX /* which glibc defines for GCC alone */
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#endif

/* The pairs of one piece: `strong` elements have χ > 0, and `weak` ones χ < 1. */
typedef struct {
  const free_piece *piece;
  int strong_count, weak_count, *strong, *weak;
  double *weight;           /* χ times the length, of each strong one */
  double complex *kernel;   /* strong by weak */
  double complex *weak_rho; /* work space */
} piece_pairs;

typedef struct {
  const pencil *p;
  const piece_pairs *pieces;
  double complex scale; /* the component is the real part of scale · conj(F) / a_e */
} layer_integral;

static double complex density(const pencil *p, const frame *f, const free_piece *piece, int element) {
  const bem_element *e = &p->space->gamma.elements[element];
  const vec2 along = sub(e->b, e->a);
  const double rise =
      frame_at(f, SLOT_LAYERS, piece->first_node + e->to) - frame_at(f, SLOT_LAYERS, piece->first_node + e->from);
  const double slope = (rise * (e->s_b - e->s_a) + dot(frame_applied(p, f, piece), along)) / norm(along);
  return CMPLX(frame_flux(p, f, piece, element), e->two_sided ? 0 : -slope);
}

static void layer_factors(const void *context, const frame *f, int first, int count, double *a, double *b) {
  (void)first, (void)count;
  const layer_integral *integral = context;
  const pencil *p = integral->p;
  for (const piece_pairs *own = integral->pieces; own < integral->pieces + p->space->gamma.piece_count; own++) {
    const vec2 applied = frame_applied(p, f, own->piece);
    for (int j = 0; j < own->weak_count; j++) own->weak_rho[j] = density(p, f, own->piece, own->weak[j]);
    for (int i = 0; i < own->strong_count; i++, a += 2, b += 2) {
      const double complex *row = own->kernel + (size_t)i * own->weak_count, *rho = own->weak_rho;
      double re = own->weight[i] * applied.x, im = -own->weight[i] * applied.y;
#pragma omp simd reduction(+ : re, im)
      for (int j = 0; j < own->weak_count; j++) {
        re += creal(row[j]) * creal(rho[j]) - cimag(row[j]) * cimag(rho[j]);
        im += creal(row[j]) * cimag(rho[j]) + cimag(row[j]) * creal(rho[j]);
      }
      const double complex left = integral->scale * density(p, f, own->piece, own->strong[i]);
      a[0] = creal(left);
      a[1] = cimag(left);
      b[0] = re;
      b[1] = -im;
    }
  }
}

static double weight_on(const interface *gamma, const double *chi, int element) {
  const interface_edge *edge = &gamma->edges[element / gamma->split];
  const double s = (gamma->elements[element].s_a + gamma->elements[element].s_b) / 2;
  return chi[edge->from] + s * (chi[edge->to] - chi[edge->from]);
}

static fembem_status pair_elements(const pencil *p, const double *chi, arena *pool, piece_pairs *own,
                                   fembem_error *err) {
  const interface *gamma = &p->space->gamma;
  const int count = own->piece->curve.element_count, first = own->piece->first_element;
  own->strong = ARRAY(pool, int, count);
  own->weak = ARRAY(pool, int, count);
  own->weight = ARRAY(pool, double, count);
  own->weak_rho = ARRAY(pool, double complex, count);
  if (pool->failed) return fail_no_memory(err);
  for (int e = first; e < first + count; e++) {
    if (weight_on(gamma, chi, e) > 0) own->strong[own->strong_count++] = e;
    if (weight_on(gamma, chi, e) < 1) own->weak[own->weak_count++] = e;
  }
  if (own->strong_count == 0) own->weak_count = 0;
  if (!(own->kernel = ARRAY(pool, double complex, (size_t)own->strong_count * own->weak_count)))
    return fail_no_memory(err);
  for (int i = 0; i < own->strong_count; i++) {
    TRY(control_poll(p->space->control, PHASE_OUTPUT, 0, err));
    const bem_element *e = &gamma->elements[own->strong[i]];
    const double strength = weight_on(gamma, chi, own->strong[i]);
    own->weight[i] = strength * distance(e->a, e->b);
    for (int j = 0; j < own->weak_count; j++) {
      const double excess = (strength - weight_on(gamma, chi, own->weak[j])) / (2 * M_PI);
      if (excess <= 0) continue;
      const vec2 force = bem_mutual_force(e, &gamma->elements[own->weak[j]]);
      own->kernel[(size_t)i * own->weak_count + j] = CMPLX(excess * force.x, -excess * force.y);
    }
  }
  return FEMBEM_OK;
}

fembem_status layer_force(const pencil *p, const double *chi, double sign, arena *pool, quadratic_form out[2],
                          fembem_error *err) {
  const interface *gamma = &p->space->gamma;
  piece_pairs *pieces = ARRAY(pool, piece_pairs, gamma->piece_count);
  layer_integral *integrals = ARRAY(pool, layer_integral, 2);
  if (pool->failed) return fail_no_memory(err);
  int strong_count = 0;
  for (int k = 0; k < gamma->piece_count; k++) {
    pieces[k].piece = &gamma->pieces[k];
    TRY(pair_elements(p, chi, pool, &pieces[k], err));
    strong_count += pieces[k].strong_count;
  }
  const unsigned slots = SLOT_BIT(SLOT_LAYERS) | SLOT_BIT(SLOT_DATA);
  for (int c = 0; c < 2 && strong_count > 0; c++) {
    integrals[c] = (layer_integral){p, pieces, sign * p->a_e * (c == 0 ? 1 : I)};
    out[c] = (quadratic_form){.item_count = 1,
                              .width = 2 * strong_count,
                              .left = slots,
                              .right = slots,
                              .factors = layer_factors,
                              .context = &integrals[c]};
  }
  return FEMBEM_OK;
}
