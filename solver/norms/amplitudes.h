/* Some functions θₖ(t) over one step, taken apart into orthogonal parts:
 *
 *     θₖ = meanₖ + slopeₖ (2s − 1) + ρₖ,    with s from 0 to 1.
 *
 * So the mean square of an error that is linear in the θₖ and in s is a sum of three squares, and nothing cancels. */
#pragma once

#include "solver/fem/time_rule.h"

enum { MOST_TERMS = 32 };

/* Symmetric. */
typedef struct {
  double at[MOST_TERMS][MOST_TERMS];
} term_matrix;

typedef struct {
  int count;
  double mean[MOST_TERMS], slope[MOST_TERMS];
  term_matrix rest; /* the means of ρₖ ρₗ */
  bool unbounded;   /* some θₖ is not square-integrable */
} amplitude_parts;

/* Without `sloped`, the slopes are 0 and belong to the rest. */
fembem_status amplitudes_resolve(const time_integrand *theta, double t0, double t1, bool sloped, amplitude_parts *out,
                                 fembem_error *err);

/* The mean of ‖Σ ρₖ sₖ‖², given the sₖ's Gram matrix. */
double rest_squared(const amplitude_parts *parts, const term_matrix *gram);
/* aᵀ G a. */
double combination_squared(int count, const term_matrix *gram, const double *a);
